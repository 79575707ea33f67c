"""Compiling every kernel ahead of its first use."""

from __future__ import annotations

from ..errors import MachineError
from ..messages import message
from .listener import Listener


def methods_of_assess(slow_models: bool) -> list[str]:
    """Name the methods with kernels that any assessment needs, whatever its base case."""
    return ["observation", "state-space"] if slow_models else ["observation"]


def warm_up(listener: Listener) -> None:
    listener.will_fit(methods_of_assess(slow_models=True))
    with listener.working() as step:
        from ..advice.projection import project
        from ..assessment.run import assess
        from ..io.datasets import load_dataset
        from ..models.kernel_cache import unsaved
        from ..models.observation.model import ObservationErrorModel
        from ..models.state_space.model import StateSpaceModel
        from ..plots import catches
        from ..report.plots.canvas import rendered

        history = load_dataset("bluefish_simulated")
        assess(history, natural_mortality=0.3, replicates=100, progress=step)
        for model in (ObservationErrorModel(history, dynamics="continuous"), StateSpaceModel(history)):
            project(model.fit(), rule="ices", replicates=100)
        rendered(catches(history), "png")  # matplotlib lists the fonts once
    if unsaved:
        raise MachineError(
            "The compiled routines cannot be saved. Set NUMBA_CACHE_DIR to a folder that can be written."
        )
    listener.notice(message("jobs.compiled"))
