"""Each look is a pipeline, whose `draw` lists the passes of a frame in order."""

from ...scene.look import Look
from .occt import OcctPipeline
from .pipeline import Pipeline
from .realistic import RealisticPipeline
from .standard import StandardPipeline

PIPELINES: dict[Look, type[Pipeline]] = {
    Look.STANDARD: StandardPipeline,
    Look.OCCT_VIEWER: OcctPipeline,
    Look.REALISTIC: RealisticPipeline,
}
