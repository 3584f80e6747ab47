"""The steps of a GPU bake are driven as those of a numpy bake are."""

from ..ibl.progress import Runner, Steps, between, finish, run_here

__all__ = ["Runner", "Steps", "between", "finish", "run_here"]
