"""The cores that this process may use, and handing some work to a second one."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from importlib import import_module
from typing import Any, TypeVar

_T = TypeVar("_T")

# Forked workers share the parent's imports and compiled kernels, and need no guard in the user's script.
FORKS = sys.platform == "linux"
# The command puts its process's number here. Only the command, and never the library, forks to use a second core.
command_process: set[int] = set()
# Modules that the command will need, and loads rather than stand idle while the second core works.
needed_later: list[str] = []
# Each stops some threads of ours, such as those of a progress bar, for as long as it is entered.
pauses: list[Callable[[], AbstractContextManager[None]]] = []


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def ready_to_fork() -> Iterator[bool]:
    """Pause our own threads, and yield whether this process may fork now.

    A fork copies the locks that other threads hold, but not the threads that would release them.
    """
    with ExitStack() as paused:
        for pause in list(pauses) if FORKS else ():
            paused.enter_context(pause())
        yield FORKS and threading.active_count() == 1


@contextmanager
def meanwhile(work: Callable[[], _T], worth_it: bool = True) -> Iterator[Callable[[], _T]]:
    """Yield a way to the result of ``work``, which the command starts at once on a second core.

    Where that cannot be done, or fails, the work is done here when its result is asked for.
    """
    if not (worth_it and FORKS and os.getpid() in command_process and usable_cores() > 1):
        yield work
        return
    import multiprocessing

    def send(receiving: Any, sending: Any) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        receiving.close()
        with suppress(Exception):
            sending.send(work())

    def result() -> _T:
        while needed_later and not receiving.poll():
            import_module(needed_later.pop())
        try:
            found: _T = receiving.recv()
        except (EOFError, OSError):
            return work()
        return found

    receiving, sending = multiprocessing.Pipe(duplex=False)
    helper = multiprocessing.get_context("fork").Process(target=send, args=(receiving, sending), daemon=True)
    with ready_to_fork() as is_safe, suppress(OSError):
        if is_safe:
            helper.start()
    sending.close()
    try:
        yield result
    finally:
        receiving.close()
        if helper.pid:
            helper.kill()
            helper.join()
