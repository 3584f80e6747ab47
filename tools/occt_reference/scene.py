"""What a scene file holds. README.md explains the fields."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Vector = tuple[float, float, float]


@dataclass
class Camera:
    eye: Vector
    target: Vector
    up: Vector = (0, 0, 1)
    fov_y: float | None = None
    ortho_height: float | None = None


@dataclass
class Sphere:
    center: Vector = (0, 0, 0)
    radius: float = 1
    color: Vector = (1, 1, 1)
    metallic: float = 0
    roughness: float = 0.5
    ior: float = 1.5
    alpha: float = 1
    emission: Vector = (0, 0, 0)
    segments: int = 64
    rings: int = 32


@dataclass
class Light:
    type: str
    color: Vector = (1, 1, 1)
    intensity: float = 1
    direction: Vector = (0, 0, -1)
    position: Vector = (0, 0, 0)
    range: float = 0
    angle: float = 45
    blend: float = 0
    shadow: bool = False


@dataclass
class Edges:
    color: Vector = (0, 0, 0)
    width: float = 1


@dataclass
class Scene:
    size: tuple[int, int]
    camera: Camera
    spheres: list[Sphere]
    lights: list[Light]
    gltf: Path | None = None
    cad: Path | None = None
    edges: Edges | None = None
    environment: Path | None = None
    cube_size: int = 512
    environment_scale: float = 1
    cubemap: Path | None = None
    ambient: float = 1
    background: bool = True
    params: dict[str, Any] = field(default_factory=dict)


def load_scene(path: Path) -> Scene:
    data = json.loads(path.read_text("utf-8"))
    data["camera"] = camera = Camera(**data["camera"])
    data["spheres"] = [Sphere(**item) for item in data.get("spheres", [])]
    data["lights"] = [Light(**item) for item in data.get("lights", [])]
    data["edges"] = Edges(**data["edges"]) if "edges" in data else None
    for key in data.keys() & {"gltf", "cad", "environment", "cubemap"}:
        data[key] = (path.parent / data[key]).resolve(strict=True)
    if (camera.fov_y is None) == (camera.ortho_height is None):
        raise ValueError("the camera needs exactly one of fov_y and ortho_height")
    if "environment" in data and "cubemap" in data:
        raise ValueError("give either environment or cubemap, not both")
    return Scene(**data)
