"""Compiling every kernel ahead of its first use."""

from __future__ import annotations

from ..errors import MachineError
from ..messages import message
from ..models.registry import compile_kernels, methods_of_assess
from .listener import Listener


def get_ready(*, is_second: bool = False) -> None:
    """Load all that a usual assessment needs, and compile it if need be. A second process starts at the other end."""
    from ..assessment.run import assess
    from ..io.datasets import load_dataset
    from ..report.sheet import sheet_of

    history = load_dataset("bluefish_simulated")
    if is_second:
        compile_kernels(methods_of_assess(slow_models=True))
    sheet_of(assess(history, natural_mortality=0.3, replicates=100))


def warm_up(listener: Listener) -> None:
    listener.will_fit(methods_of_assess(slow_models=True))
    with listener.working() as step:
        from ..advice.projection import project
        from ..assessment.run import assess
        from ..evaluation.run import evaluate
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
        evaluate(ObservationErrorModel(history).fit(), procedures="rb", operating_model="age-structured", jobs=1)
        rendered(catches(history), "png")  # matplotlib lists the fonts once
    if unsaved:
        raise MachineError(
            "The compiled routines cannot be saved. Set NUMBA_CACHE_DIR to a folder that can be written."
        )
    listener.notice(message("jobs.compiled"))
