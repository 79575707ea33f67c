"""A first run: saying that it compiles, and sharing that with other processes. And ``surplusfit warm-up``."""

import atexit
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress

from ..cores import usable_cores
from ..errors import MachineError

_TITLES = {"bayesian": "Bayesian", "observation": "least-squares", "state_space": "state-space"}
# The command's own share is the longest, so a helper gives way to it.
_HELPER = (
    "import gc, os, sys; gc.disable(); getattr(os, 'nice', int)(10); "
    "from surplusfit.models.registry import compile_kernels; compile_kernels(sys.argv[1:])"
)


class _Compiling:
    def __init__(self, methods: Sequence[str]) -> None:
        self._methods, self._said = methods, list[str]()
        self._helpers: dict[str, subprocess.Popen[bytes]] = {}

    def __call__(self, folder: str) -> bool:
        from ..models.registry import folder_of
        from ..report.terminal import notice

        if not self._said:
            notice("Compiling the numerical routines. This happens once, and takes up to half a minute.")
            for method in self._methods if usable_cores() > 1 else ():
                if folder_of(method) != folder:
                    self._start_helper(method, folder_of(method))
        if folder not in self._said:
            self._said.append(folder)
            notice(f"Compiling the {_TITLES.get(folder, 'shared')} routines...")
        return folder in self._helpers and self._helpers[folder].poll() is None

    def _start_helper(self, method: str, folder: str) -> None:
        with suppress(OSError):
            quiet, command = subprocess.DEVNULL, [sys.executable, "-P", "-c", _HELPER, method]
            helper = self._helpers[folder] = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
            atexit.register(helper.wait)
            atexit.register(helper.terminate)


def announce_compilation(*methods: str) -> None:
    """Say so if a kernel has to be compiled. Other processes then compile those of the other ``methods``."""
    from ..models import compilation

    compilation.on_miss[:] = [_Compiling(methods)]


def methods_of_assess(slow_models: bool) -> list[str]:
    """Those with kernels that any assessment needs, whatever its headline."""
    return ["observation", *["state-space"] * slow_models]


def methods_beside(method: str | None) -> list[str]:
    """Those whose kernels one fit needs as well: the state-space search starts from a least-squares fit."""
    return {"state-space": ["observation"]}.get(method or "", [])


def warm_up() -> None:
    """Compile everything ahead, so that no later run waits: for a class, or a container's image."""
    from ..report.terminal import notice, working

    announce_compilation(*methods_of_assess(slow_models=True))
    with working() as step:
        import surplusfit as sf

        from ..models.kernel_cache import unsaved
        from ..report.plots.canvas import rendered

        history = sf.load_dataset("bluefish_simulated")
        result = sf.assess(history, natural_mortality=0.3, replicates=100, progress=step)
        for model in (sf.ObservationErrorModel(history, dynamics="continuous"), sf.StateSpaceModel(history)):
            sf.project(model.fit(), rule="ices", replicates=100)
        rendered(sf.plots.catches(result.history), "png")  # matplotlib lists the fonts once
    if unsaved:
        raise MachineError(
            "The compiled routines cannot be saved. Set NUMBA_CACHE_DIR to a folder that can be written."
        )
    notice("Everything is compiled.")
