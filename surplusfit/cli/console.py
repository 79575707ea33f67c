"""The terminal as the front of a job."""

import shlex
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..jobs.listener import Listener
from ..messages.languages import ENGLISH, checked_language
from ..messages.message import retold

if TYPE_CHECKING:
    from ..jobs.output import Output


def command_line() -> str:
    """Give this command as it could be typed again on this system."""
    words = ["surplusfit", *sys.argv[1:]]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


class Console(Listener):
    """Notices and progress go to standard error, so that standard output holds only the result."""

    def __init__(self, language: str | None = None) -> None:
        self.command = command_line()
        self.language = checked_language(language)

    def notice(self, *lines: str) -> None:
        from ..report.terminal import notice

        notice(*map(self._told, lines))

    @contextmanager
    def working(self, total: int | None = None) -> Iterator[Callable[[str], None]]:
        from ..report.terminal import working

        with working(total) as step:
            yield lambda name: step(self._told(name))

    def _told(self, line: str) -> str:
        return line if self.language == ENGLISH else retold(line, self.language)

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
