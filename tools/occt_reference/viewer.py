"""An OCCT view without a screen, and its pictures."""

import ctypes
import math
import tempfile
import time
from pathlib import Path

import numpy as np
from OCP import AIS, Aspect, Graphic3d, Image, OpenGl, V3d
from OCP.collections import Vec2_int
from OCP.gp import gp_Dir, gp_Pnt
from OCP.TCollection import TCollection_AsciiString, TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.Xw import Xw_Window

from .environment import Pixels, write_cubemap
from .objects import make_light, make_sphere, read_cad, read_gltf, rgb, show_edges
from .scene import Camera, Scene

GL_FLOAT, GL_RGB, GL_RGBA32F, GL_DEPTH24_STENCIL8 = 0x1406, 0x1907, 0x8814, 0x88F0


class Viewer:
    """An OCCT view that shows one scene."""

    def __init__(self, scene: Scene) -> None:
        self.size = scene.size
        self.gl = ctypes.CDLL("libGL.so.1")
        display = Aspect.Aspect_DisplayConnection()
        self.driver = OpenGl.OpenGl_GraphicDriver(display)
        self.driver.ChangeOptions().buffersNoSwap = True
        viewer = V3d.V3d_Viewer(self.driver)
        self.view = viewer.CreateView()
        self.view.SetImmediateUpdate(False)
        self.view.SetShadingModel(Graphic3d.Graphic3d_TypeOfShadingModel_Pbr)
        params = self.view.ChangeRenderingParams()
        for name, value in scene.params.items():
            setattr(params, name, type(getattr(params, name))(value))
        window = Xw_Window(display, "OCCT reference", 0, 0, *scene.size)
        window.SetVirtual(True)
        self.view.SetWindow(window)
        # Draw straight into the target, and not through an intermediate 8-bit buffer.
        self.view.View().SetImmediateModeDrawToFront(False)
        self.driver.GetSharedContext().SetDefaultFrameBuffer(self.view.View().FBOCreate(*self.size))
        self._set_camera(scene.camera)
        self.bake_seconds = self._set_environment(scene)

        if scene.ambient:
            ambient = V3d.V3d_AmbientLight(rgb((1, 1, 1)))
            ambient.SetIntensity(scene.ambient)
            viewer.SetLightOn(ambient)
        # OCCT's shader looks up a shadow map by its light's index, so the casters go first.
        for light in sorted(scene.lights, key=lambda light: not light.shadow):
            viewer.SetLightOn(make_light(light))

        self.context = AIS.AIS_InteractiveContext(viewer)
        self.context.DefaultDrawer().SetAutoTriangulation(False)
        self.document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
        models = read_gltf(scene.gltf, self.document) if scene.gltf else []
        models += read_cad(scene.cad, self.document) if scene.cad else []
        for shape in [*map(make_sphere, scene.spheres), *models]:
            if scene.edges:
                show_edges(shape, scene.edges)
            self.context.Display(shape, AIS.AIS_Shaded, -1, False)

    def _set_camera(self, settings: Camera) -> None:
        camera = self.view.Camera()
        camera.SetEyeAndCenter(gp_Pnt(*settings.eye), gp_Pnt(*settings.target))
        camera.SetUp(gp_Dir(*settings.up))
        camera.OrthogonalizeUp()
        shorter = min(self.size) / self.size[1]  # OCCT measures along the shorter side
        if settings.fov_y is not None:
            half_extent = math.tan(math.radians(settings.fov_y) / 2) * shorter
            camera.SetProjectionType(camera.Projection_e.Projection_Perspective)
            camera.SetFOVy(2 * math.degrees(math.atan(half_extent)))
        elif settings.ortho_height is not None:
            camera.SetProjectionType(camera.Projection_e.Projection_Orthographic)
            camera.SetScale(settings.ortho_height * shorter)

    def _set_environment(self, scene: Scene) -> float:
        """Return the seconds OCCT takes to upload and prefilter the cube map."""
        self.view.SetBackgroundColor(rgb((1, 1, 1) if scene.background else (0, 0, 0)))
        with tempfile.TemporaryDirectory() as folder:
            path = scene.cubemap
            if scene.environment:
                path = Path(folder, "cubemap.exr")
                write_cubemap(scene.environment, scene.environment_scale, scene.cube_size, path)
            if path is None:
                return 0.0
            cubemap = Graphic3d.Graphic3d_CubeMapPacked(TCollection_AsciiString(str(path)))
            if cubemap.Value(Image.Image_SupportedFormats()) is None:
                raise ValueError(f"{path.name} is not a 1x6, 6x1, 2x3 or 3x2 cube map")
            self.redraw()
            start = time.perf_counter()
            self.view.SetBackgroundCubeMap(cubemap, True)
            self.redraw()
            seconds = time.perf_counter() - start
        if not scene.background:
            self.view.SetBackgroundCubeMap(None, False)
        return seconds

    def redraw(self) -> float:
        """Draw one whole frame, wait for OpenGL to finish it and return the seconds."""
        start = time.perf_counter()
        self.view.Redraw()
        self.gl.glFinish()
        return time.perf_counter() - start

    def save_png(self, path: Path) -> None:
        image = Image.Image_AlienPixMap()
        name = TCollection_AsciiString(str(path))
        if not (self.view.ToPixMap(image, *self.size) and image.Save(name)):
            raise OSError(f"OCCT cannot write {path}")

    def linear_pixels(self) -> Pixels:
        context = self.driver.GetSharedContext()
        target = OpenGl.OpenGl_FrameBuffer()
        if not target.Init(context, Vec2_int(*self.size), GL_RGBA32F, GL_DEPTH24_STENCIL8):
            raise RuntimeError("this OpenGL driver cannot draw into a float target")
        usual_target = context.SetDefaultFrameBuffer(target)
        self.redraw()
        target.BindReadBuffer(context)
        pixels = np.empty((self.size[1], self.size[0], 3), np.float32)
        self.gl.glReadPixels(0, 0, *self.size, GL_RGB, GL_FLOAT, pixels.ctypes)
        context.SetDefaultFrameBuffer(usual_target)
        target.Release(context)
        return pixels[::-1].copy()
