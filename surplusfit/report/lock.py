"""One run at a time in a folder. The system lifts the lock when its process ends, however that is."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from ..errors import WriteError

_PATIENCE, _POLL = 10.0, 0.02  # seconds
_CAN_OPEN_FOLDERS = os.name != "nt"
_LOCK_FILE = ".surplusfit-lock"


def locked(folder: Path) -> AbstractContextManager[None]:
    """Keep other runs out of a folder. If one is in it already, wait a little and then give up."""
    return _folder_locked(folder) if _CAN_OPEN_FOLDERS else _file_locked(folder)


@contextmanager
def _folder_locked(folder: Path) -> Iterator[None]:
    """Lock the folder itself, so that even a run that is killed leaves no file behind."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        deadline = time.monotonic() + _PATIENCE
        while _is_taken(descriptor):
            if time.monotonic() > deadline:
                raise _in_use(folder)
            time.sleep(_POLL)
        yield
    finally:
        os.close(descriptor)


def _is_taken(descriptor: int) -> bool:
    """Try to take the lock, and say whether another run has it."""
    import filelock

    try:
        return not filelock.lock_descriptor(descriptor, blocking=False)
    except OSError:
        return False  # some network disks have no locks, and are written all the same


@contextmanager
def _file_locked(folder: Path) -> Iterator[None]:
    """Lock a file in the folder. On Windows, filelock removes that file when it releases the lock."""
    import filelock

    lock = filelock.FileLock(folder / _LOCK_FILE)
    try:
        lock.acquire(timeout=_PATIENCE, poll_interval=_POLL)
    except filelock.Timeout:
        raise _in_use(folder) from None
    try:
        yield
    finally:
        lock.release()


def _in_use(folder: Path) -> WriteError:
    return WriteError(f"Another run of surplusfit is writing to {folder}. Wait for it, or choose another folder.")
