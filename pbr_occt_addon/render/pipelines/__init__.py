"""Each look is a pipeline, whose `draw` lists the passes of a frame in order."""

from ...scene.look import Look
from ...scene.options import Options
from .drawing import DrawingPipeline
from .occt import OcctPipeline
from .pipeline import Pipeline
from .realistic import RealisticPipeline
from .standard import StandardPipeline

PIPELINES: dict[Look, type[Pipeline]] = {
    Look.STANDARD: StandardPipeline,
    Look.OCCT_VIEWER: OcctPipeline,
    Look.REALISTIC: RealisticPipeline,
}


def pipeline_for(options: Options) -> type[Pipeline]:
    return (
        DrawingPipeline if options.edges and options.edges.is_drawing else PIPELINES[options.look]
    )
