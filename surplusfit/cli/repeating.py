"""What goes into an output folder so that its run can be repeated."""

from __future__ import annotations

import os
from pathlib import Path

from ..errors import DataError
from ..io.datasets import DATASETS
from ..report.folder import Folder
from ..report.terminal import notice
from .options import Given
from .run_file import NAME, RunFile, run_file_bytes

PIPED = "stock.dat"  # the copy of standard input, whose stock has this name too
_PATHS = ("file", "index_file", "se_file")


def files_that_repeat(run: RunFile, file: Path | None, folder: Folder) -> dict[str, bytes]:
    """``file`` is the one that ``run`` was read from, if any."""
    home, out = file.parent if file else Path(), folder.path
    for name, path in run.compare.items():
        if _same(home / path, out) or _same(home / path, out / "results.json"):
            raise DataError(f"The results would replace {name}, with which they are compared. Choose another out.")
    every = (run.base, *run.alternatives.values())
    paths = [home / settings[key] for settings in every for key in _PATHS if key in settings]
    # What this run reads from the folder stays there.
    read = [name for name in (NAME, PIPED) if any(_same(path, out / name) for path in filter(None, (file, *paths)))]
    kept = {name: (out / name).read_bytes() for name in read if folder.owns(name)}
    if NAME in read:
        return kept
    if os.path.lexists(out / NAME) and not folder.owns(NAME):
        notice(f"{out / NAME} is yours, so it is left as it is, and does not describe this run.")
        return kept
    if any(map(_is_stream, paths)):
        notice(f"The data came through a pipe, so no {NAME} can repeat this run.")
        return kept

    def from_there(settings: Given) -> Given:
        return {key: _moved(own, home, out) if key in _PATHS else own for key, own in settings.items() if key != "out"}

    again = RunFile(
        base=from_there(run.base),
        alternatives={name: from_there(settings) for name, settings in run.alternatives.items()},
        compare={name: _moved(path, home, out) for name, path in run.compare.items()},
    )
    return {**kept, NAME: run_file_bytes(again)}


def _same(first: Path, second: Path) -> bool:
    return os.path.exists(first) and os.path.exists(second) and first.samefile(second)


def _is_stream(path: Path) -> bool:
    is_plain = os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path)
    return not is_plain or path.as_posix().startswith(("/dev/stdin", "/dev/fd/"))


def _moved(path: str, home: Path, out: Path) -> str:
    """A path from ``home`` as one from ``out``."""
    target = home / path
    if path == "-":
        return PIPED
    if path in DATASETS and not target.is_file():
        return path
    target = target.parent.resolve() / target.name  # a link's own name is the stock's
    try:
        return Path(os.path.relpath(target, out.resolve())).as_posix()
    except ValueError:  # on another drive
        return target.as_posix()
