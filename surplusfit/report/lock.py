"""One run at a time in a folder. The system lifts the lock when its process ends, however that is."""

from __future__ import annotations

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import WriteError

_PATIENCE, _POLL = 10.0, 0.02  # seconds
_TAKEN = (errno.EAGAIN, errno.EACCES, errno.EDEADLK)


def _take(handle: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in _TAKEN  # some network disks have no locks, and are written all the same
    return True


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait a little for another run, and then give up."""
    # Windows cannot open a folder.
    handle = (
        os.open(folder / ".surplusfit-lock", os.O_CREAT | os.O_RDWR)
        if os.name == "nt"
        else os.open(folder, os.O_RDONLY)
    )
    try:
        deadline = time.monotonic() + _PATIENCE
        while not _take(handle):
            if time.monotonic() > deadline:
                raise WriteError(
                    f"Another run of surplusfit is writing to {folder}. Wait for it, or choose another folder."
                )
            time.sleep(_POLL)
        yield
    finally:
        os.close(handle)
