"""A first run: saying that it compiles, and sharing that work with other processes."""

import atexit
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress

from ..cores import usable_cores
from ..messages import message
from ..models import compilation

# By the folder of a family of models.
_TITLES = {"bayesian": "names.bayesian", "observation": "names.observation_error", "state_space": "names.state_space"}
# The command's own share is the longest, so a helper gives way to it.
_HELPER = (
    "import gc, os, sys; gc.disable(); getattr(os, 'nice', int)(10); "
    "from surplusfit.models.registry import compile_kernels; compile_kernels(sys.argv[1:])"
)


class _Compiling:
    """Is told the folder of each kernel that is not in the cache, and says whether a helper is still at work on it."""

    def __init__(self, methods: Sequence[str], notice: Callable[[str], None]) -> None:
        self._methods, self._notice = methods, notice
        self._announced: set[str] = set()
        self._helpers: dict[str, subprocess.Popen[bytes]] = {}

    def __call__(self, folder: str) -> bool:
        from ..models.registry import folder_of

        if not self._announced:
            self._notice(message("jobs.compiling"))
            for method in self._methods if usable_cores() > 1 else ():
                if folder_of(method) != folder:
                    self._start_helper(method, folder_of(method))
        if folder not in self._announced:
            self._announced.add(folder)
            if folder in _TITLES:
                self._notice(message("jobs.compiling_for", method=message(_TITLES[folder])))
        return folder in self._helpers and self._helpers[folder].poll() is None

    def _start_helper(self, method: str, folder: str) -> None:
        command, quiet = [sys.executable, "-P", "-c", _HELPER, method], subprocess.DEVNULL
        with suppress(OSError):
            helper = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
            self._helpers[folder] = helper
            atexit.register(helper.wait)
            atexit.register(helper.terminate)


def announce_compilation(methods: Sequence[str], notice: Callable[[str], None]) -> None:
    """Say so if a kernel has to be compiled. Other processes then compile those of the other ``methods``."""
    compilation.on_miss[:] = [_Compiling(methods, notice)]
