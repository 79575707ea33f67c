"""Results, notices and progress on the terminal. Users' text is never taken for markup."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from .._formatting import printable
from .text.section import Section

_PATIENCE = 2.0  # seconds before a progress bar appears
_WIDEST_TEXT = 100


def show(sections: Iterable[Section]) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        print("\n\n".join(section.as_text() for section in sections))
        return
    width = min(console.width, _WIDEST_TEXT)
    for section in sections:
        if section.title:
            console.print(Text(printable(section.title), style="bold cyan"), width=width)
        for paragraph in section.text:
            console.print(Text(printable(paragraph)), width=width)
        if section.rows:
            table = Table(box=None, pad_edge=False, padding=(0, 1), header_style="bold")
            for heading, numeric, cells in zip(
                section.headings, section.numeric, zip(*section.cells, strict=True), strict=True
            ):
                least = (
                    max(len(word) for text in (heading, *cells) for word in [*text.split(), ""]) if numeric else None
                )
                table.add_column(
                    Text(heading), justify="right" if numeric else "left", overflow="fold", min_width=least
                )
            for number, row in enumerate(section.cells):
                table.add_row(*map(Text, row), style="bold" if number == section.marked else None)
            console.print(table)
        bullets = Table.grid(padding=(0, 1))
        bullets.add_column()
        bullets.add_column(overflow="fold")
        for note in section.notes:
            bullets.add_row("-", Text(printable(note)))
        console.print(bullets, width=width)
        console.print()


def notice(*lines: str) -> None:
    for line in lines:
        print(printable(line), file=sys.stderr)


@contextmanager
def working(total: int | None = None) -> Iterator[Callable[[str], None]]:
    """Yields a function to tell of each step. On a terminal, a bar appears once the work has taken a while."""
    counter = [] if total is None else [MofNCompleteColumn()]
    columns = (BarColumn(20), *counter, TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("Working", total=total)
    timer = threading.Timer(_PATIENCE, bar.start)
    if on_terminal := sys.stderr.isatty():
        timer.start()
    try:
        yield lambda step: bar.update(task, description=printable(step)[:70], advance=1)
    finally:
        if on_terminal:
            timer.cancel()
            timer.join()
            bar.stop()
