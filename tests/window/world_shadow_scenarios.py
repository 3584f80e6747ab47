"""World shadows, and the bakes' panels, in a real window."""

import bpy
import numpy as np
from support import build, gallery, window
from support.window import look, pixel_at, screenshot, settle

UNDER_THE_BOX = 0, -0.3, 0


def scenario_shadows_stay_in_an_orbit_and_catch_up_after_a_move():
    bpy.context.scene.pbr_occt.use_world_shadows = True
    build.world((0.8, 0.8, 0.8))
    build.primitive("plane", size=20).is_shadow_catcher = True
    box = gallery.box(build.matte((0.5, 0.2, 0.1)), (0, 0, 1), (2, 2, 0.5))
    look((2, -7, 1.5))
    yield from window.assert_as_f12()
    shadow = pixel_at(screenshot(), UNDER_THE_BOX)[1]
    assert shadow < 170

    counters = window.module("render.counters").counters
    (viewport,) = window.module("blender.engine.viewport").viewports
    bakes, lightings = counters["visibility_bakes"], counters["card_lightings"]
    for x in np.linspace(2.5, 4, 4):
        look((x, -7, 1.5))
        yield from window.redraw()
        yield 0.02
        assert abs(pixel_at(screenshot(), UNDER_THE_BOX)[1] - shadow) <= 3
    yield from settle()
    assert counters["card_lightings"] == lightings

    box.location.x = -4
    yield from window.redraw()
    assert counters["visibility_bakes"] == bakes and not viewport.is_settled
    yield from settle()
    assert pixel_at(screenshot(), UNDER_THE_BOX)[1] > 220
    assert counters["visibility_bakes"] == bakes + 1


def scenario_a_moving_view_takes_its_shadows_from_the_cards():
    bpy.context.scene.pbr_occt.use_world_shadows = True
    build.world((0.8, 0.8, 0.8))
    grey = build.matte((0.5, 0.5, 0.5))
    build.primitive("plane", grey, size=20)
    gallery.box(grey, (0, 0, 0.25), (3, 3, 0.5))
    gallery.box(grey, (0, 0, 1.5), (2, 2, 0.2))
    look((2, -8, 2))
    yield from settle()
    places = (0, -0.3, 0.5), (1.4, -1.4, 0.5), (0, -1.7, 0)
    at_rest = np.array([pixel_at(screenshot(), it)[1] for it in places], int)
    assert at_rest[0] < at_rest[1] - 15

    module = window.module("blender.engine.viewport")
    (viewport,) = module.viewports
    pause, module._PAUSE = module._PAUSE, 1e9  # so that the screenshot is of a moving view
    try:
        look((3, -8, 2))
        yield from window.redraw()
        yield 0.1
        moving = [pixel_at(screenshot(), it)[1] for it in places]
    finally:
        module._PAUSE = pause
    assert "FROM_CARDS" in viewport._pipeline._world_shadows.extras().switches
    assert abs(moving - at_rest).max() <= 6, (moving, at_rest)
    look((2, -8, 2))


def scenario_the_panels_show_bakes_that_are_not_saved():
    build.still_life()
    yield from settle()
    previews = window.module("blender.bake.previews")
    window.space().shading.type = "SOLID"
    panels = [
        it for it in bpy.types.Panel.__subclasses__() if it.__name__.startswith("PBR_OCCT_PT_bake")
    ]
    for panel in panels:  # side by side, since no script can scroll to them

        def show(menu, context, panel=panel):
            panel.draw(panel_like(panel, menu.layout), context)

        with window.in_viewport():
            bpy.context.window_manager.popover(show, ui_units_x=14)
        yield 0.4
        window.save_screen(f"panels/{panel.__name__}.png")
        window.press("Escape")
        yield 0.3
    assert set(previews._shown) == {"lut", "specular", "sh"}


def panel_like(panel, layout):
    """Blender lets no script make a panel."""
    own = [it for it in panel.__mro__ if it.__module__.startswith("bl_ext")]
    members = {name: value for it in reversed(own) for name, value in vars(it).items()}
    wanted = {name: value for name, value in members.items() if not name.startswith(("_", "bl_"))}
    return type("Panel", (), wanted | {"layout": layout})()
