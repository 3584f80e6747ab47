"""An object's Ray Visibility."""

from typing import Any

from ...scene.scene import Ray


def visible_rays(obj: Any) -> int:
    return (
        Ray.CAMERA * obj.visible_camera
        | Ray.DIFFUSE * obj.visible_diffuse
        | Ray.GLOSSY * obj.visible_glossy
        | Ray.TRANSMISSION * obj.visible_transmission
        | Ray.SHADOW * obj.visible_shadow
    )
