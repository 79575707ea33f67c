"""Refusing, before it starts, a job that needs more memory than there is."""

from __future__ import annotations

import math
import os
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np

from .data.history import History
from .errors import TooLargeError

# Bytes at the peak, for each replicate or draw.
_ITS_OWN, _A_YEAR, _AN_INDEX_VALUE, _A_YEAR_AHEAD = 800, 70, 36, 66
_SMALL = 100e6  # no machine is asked about less
_LIBRARIES = 600e6  # the address space that they have yet to take


def _room() -> float:
    """The least of the machine's memory, its container's, and what is left of the process's address space."""
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(ValueError, OSError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    with suppress(ImportError, OSError):
        import resource

        if (most := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            limits.append(max(most - used - _LIBRARIES * ("numba" not in sys.modules), 0))
    return min(limits)


def need_room(
    history: History, count: int, what: str = "replicates", years_ahead: int = 0, refitted: bool = True
) -> None:
    """``refitted`` says that each of the ``count`` has index values of its own."""
    values = sum(int(np.sum(index.values > 0)) for index in history.abundance) if refitted else 0
    each = _ITS_OWN + max(_A_YEAR * len(history), _AN_INDEX_VALUE * values) + _A_YEAR_AHEAD * years_ahead
    if count * each > _SMALL and count * each > (room := _room()):
        raise TooLargeError(
            f"{count:,} {what} need about {count * each / 1e9:.1f} GB of memory, and the limit here is "
            f"{room / 1e9:.1f} GB. Ask for at most {max(room, _SMALL) // each:,.0f}."
        )
