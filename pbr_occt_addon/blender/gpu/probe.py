"""Asks Linux's graphics loaders whether they have a driver. Other systems always have one."""

import ctypes
import sys
from functools import cache

_EGL_PLATFORM_SURFACELESS = 0x31DD
_VK_INSTANCE_CREATE_INFO = 1


def _library(name: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(name)
    except OSError:  # not installed, which is the answer
        return None


@cache
def has_opengl() -> bool:
    if sys.platform != "linux":
        return True
    egl = _library("libEGL.so.1")
    if egl is None:
        return False
    egl.eglGetDisplay.restype = ctypes.c_void_p
    # The displays that Blender tries. They stay initialised, so it need not load the driver again.
    if egl.eglInitialize(ctypes.c_void_p(egl.eglGetDisplay(None)), None, None):
        return True
    if not hasattr(egl, "eglGetPlatformDisplay"):
        return False
    egl.eglGetPlatformDisplay.restype = ctypes.c_void_p
    display = egl.eglGetPlatformDisplay(_EGL_PLATFORM_SURFACELESS, None, None)
    return bool(egl.eglInitialize(ctypes.c_void_p(display), None, None))


@cache
def has_vulkan() -> bool:
    if sys.platform != "linux":
        return True
    vulkan = _library("libvulkan.so.1")
    if vulkan is None:
        return False
    request = (ctypes.c_uint32 * 16)(_VK_INSTANCE_CREATE_INFO)  # all its other fields are 0
    instance, devices = ctypes.c_void_p(), ctypes.c_uint32()
    if vulkan.vkCreateInstance(request, None, ctypes.byref(instance)):
        return False
    vulkan.vkEnumeratePhysicalDevices(instance, ctypes.byref(devices), None)
    vulkan.vkDestroyInstance(instance, None)
    return devices.value > 0
