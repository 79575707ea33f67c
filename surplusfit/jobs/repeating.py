"""What goes into an output folder so that its run can be repeated."""

from __future__ import annotations

import os
from pathlib import Path

from ..errors import DataError
from ..messages import message
from ..report.folder import Folder
from .flat import Flat
from .listener import Listener
from .run_file import NAME, RunFile, run_file_bytes
from .sources import DATA_FILES, STANDARD_INPUT, is_bundled

PIPED = "stock.dat"  # the copy of standard input, whose stock has this name too


def files_that_repeat(run: RunFile, folder: Folder, listener: Listener) -> dict[str, bytes]:
    """Give the run file for this folder, and any of our files in it that the run reads and must therefore keep."""
    home, out = run.folder or Path(), folder.path
    for name, path in run.compare.items():
        if _same(home / path, out) or _same(home / path, out / "results.json"):
            raise DataError(f"The results would replace {name}, with which they are compared. Choose another out.")
    every_run = (run.base, *run.alternatives.values())
    data_paths = [home / settings[key] for settings in every_run for key in DATA_FILES if key in settings]
    inputs = [run.path, *data_paths] if run.path else data_paths
    read_from_out = [name for name in (NAME, PIPED) if any(_same(path, out / name) for path in inputs)]
    kept = {name: (out / name).read_bytes() for name in read_from_out if folder.owns(name)}
    if NAME in read_from_out:
        return kept
    if os.path.lexists(out / NAME) and not folder.owns(NAME):
        listener.notice(message("jobs.run_file_is_yours", path=str(out / NAME)))
        return kept
    if any(map(_is_stream, data_paths)):
        listener.notice(message("jobs.data_were_piped", name=NAME))
        return kept

    def seen_from_out(settings: Flat) -> Flat:
        moved = {key: _moved(settings[key], home, out) for key in DATA_FILES if key in settings}
        return {key: value for key, value in (settings | moved).items() if key != "out"}

    again = RunFile(
        base=seen_from_out(run.base),
        alternatives={name: seen_from_out(settings) for name, settings in run.alternatives.items()},
        compare={name: _moved(path, home, out) for name, path in run.compare.items()},
        evaluation=run.evaluation,
    )
    return {**kept, NAME: run_file_bytes(again)}


def _same(first: Path, second: Path) -> bool:
    return os.path.exists(first) and os.path.exists(second) and first.samefile(second)


def _is_stream(path: Path) -> bool:
    is_plain = os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path)
    return not is_plain or path.as_posix().startswith(("/dev/stdin", "/dev/fd/"))


def _moved(path: str, home: Path, out: Path) -> str:
    """Turn a path from ``home`` into one from ``out``."""
    target = home / path
    if path == STANDARD_INPUT:
        return PIPED
    if is_bundled(path, home):
        return path
    target = target.parent.resolve() / target.name  # a link's own name is the stock's
    try:
        return Path(os.path.relpath(target, out.resolve())).as_posix()
    except ValueError:  # on another drive
        return target.as_posix()
