"""Results, notices and progress on the terminal. Users' text is never taken for markup."""

from __future__ import annotations

import os
import sys
import textwrap
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from .. import cores
from .._formatting import printable
from .text.section import TEXT_WIDTH, Section

_PATIENCE = 2.0  # seconds before a progress bar appears
_BETWEEN_REDRAWS = 0.1  # seconds
_BAR_WIDTH, _LONGEST_STEP = 20, 70  # characters


def show(sections: Iterable[Section]) -> None:
    """Print sections: styled on a terminal, and as plain text anywhere else."""
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        print("\n\n".join(section.as_text() for section in sections))
        return
    width = min(console.width, TEXT_WIDTH)
    for section in sections:
        if section.title:
            console.print(Text(printable(section.title), style="bold cyan"), width=width)
        for paragraph in section.text:
            console.print(Text(_wrapped(paragraph, width)), width=width)
        if section.rows:
            console.print(_table(section))
        console.print(_bullets(section.notes, width), width=width)
        console.print()


def _wrapped(text: str, width: int) -> str:
    """Rich would break a line at the no-break space in a French number."""
    return textwrap.fill(printable(text), max(width, 1), break_on_hyphens=False)


def _table(section: Section) -> Table:
    table = Table(box=None, pad_edge=False, padding=(0, 1), header_style="bold")
    columns = zip(*section.cells, strict=True)
    for heading, is_numeric, cells in zip(section.headings, section.numeric, columns, strict=True):
        if is_numeric:
            # A number that is broken across two lines would be misread.
            longest_word = max((len(word) for text in (heading, *cells) for word in text.split(" ")), default=0)
            table.add_column(Text(heading), justify="right", overflow="fold", min_width=longest_word)
        else:
            table.add_column(Text(heading), overflow="fold")
    for number, row in enumerate(section.cells):
        table.add_row(*map(Text, row), style="bold" if number == section.marked else None)
    return table


def _bullets(notes: Sequence[str], width: int) -> Table:
    bullets = Table.grid(padding=(0, 1))
    bullets.add_column()
    bullets.add_column(overflow="fold")
    for note in notes:
        bullets.add_row("-", Text(_wrapped(note, width - 2)))
    return bullets


def notice(*lines: str) -> None:
    """Print lines on standard error, where they stay apart from the results."""
    for line in lines:
        print(printable(line), file=sys.stderr)


@contextmanager
def working(total: int | None = None) -> Iterator[Callable[[str], None]]:
    """Yield a function to call with each step. On a terminal, a bar appears once the work has taken a while."""
    counter = [] if total is None else [MofNCompleteColumn()]
    columns = (BarColumn(_BAR_WIDTH), *counter, TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False, auto_refresh=False)
    task = bar.add_task("Working", total=total)

    def begin_step(step: str) -> None:
        bar.update(task, description=printable(step)[:_LONGEST_STEP], advance=1)

    if not sys.stderr.isatty():
        yield begin_step
        return
    animation = _Animation(bar)
    cores.pauses.append(animation.paused)
    try:
        animation.start()
        yield begin_step
    finally:
        cores.pauses.remove(animation.paused)
        animation.finish()


class _Animation:
    """The thread that shows a bar and redraws it.

    It takes the place of Rich's own refresh thread, which cannot be joined, and so cannot be stopped for a fork.
    """

    def __init__(self, bar: Progress) -> None:
        self._bar = bar
        self._appears_at = time.monotonic() + _PATIENCE
        self._owner = _this_thread()
        self._stopping = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        if self._is_ours:
            self._stopping.clear()
            thread = threading.Thread(target=self._animate, daemon=True)
            thread.start()
            self._thread = thread

    def finish(self) -> None:
        """Stop for good, and take the bar off the screen."""
        if self._is_ours:
            self._stop()
            self._bar.stop()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """End the thread, and start another afterwards. The bar stays on the screen meanwhile."""
        if self._thread is None or not self._is_ours:
            yield
            return
        self._stop()
        try:
            yield
        finally:
            self.start()

    @property
    def _is_ours(self) -> bool:
        """Whether the caller made the bar. A forked child has a copy, and must leave the terminal to its parent."""
        return self._owner == _this_thread()

    def _stop(self) -> None:
        self._stopping.set()
        if self._thread is not None:
            self._thread.join()
            self._thread = None

    def _animate(self) -> None:
        if self._stopping.wait(max(self._appears_at - time.monotonic(), 0)):
            return
        self._bar.start()  # this does nothing if the bar is on the screen already
        while not self._stopping.wait(_BETWEEN_REDRAWS):
            self._bar.refresh()


def _this_thread() -> tuple[int, int]:
    return os.getpid(), threading.get_ident()
