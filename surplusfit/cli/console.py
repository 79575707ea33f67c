"""The terminal as the front of a job."""

import shlex
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from ..jobs.listener import Listener

if TYPE_CHECKING:
    from ..jobs.output import Output


def command_line() -> str:
    """Give this command as it could be typed again on this system."""
    words = ["surplusfit", *sys.argv[1:]]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


class Console(Listener):
    """Notices and progress go to standard error, so that standard output holds only the result."""

    def __init__(self) -> None:
        self.command = command_line()

    def notice(self, *lines: str) -> None:
        from ..report.terminal import notice

        notice(*lines)

    def working(self, total: int | None = None) -> AbstractContextManager[Callable[[str], None]]:
        from ..report.terminal import working

        return working(total)

    def will_fit(self, methods: Sequence[str]) -> None:
        from .compiling import announce_compilation

        announce_compilation(methods, self.notice)


def show(output: "Output", as_json: bool) -> None:
    from ..report import terminal
    from ..report.formats import json_text

    if as_json:
        print(json_text(output.document()), end="")
    else:
        terminal.show(output.sections)
