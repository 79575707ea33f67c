"""The folder that a user takes away: the data, the run file that repeats the run, and the report."""

from __future__ import annotations

import io
import zipfile
from dataclasses import replace
from pathlib import Path

from ..io.datasets import DATASETS, dataset_path
from ..jobs.run_file import NAME, RunFile, read_run_file, run_file_bytes
from ..jobs.sources import DATA_FILES
from .stocks import Run
from .workers import State


def name_of(run: Run) -> str:
    return f"{Path(run.settings['file']).stem}-{run.number}"


def zipped(run: Run, language: str) -> io.BytesIO:
    recorded: RunFile = run.job.result.run
    files, beside = dict[str, bytes](), {"language": language}
    for setting in DATA_FILES:
        if source := recorded.base.get(setting):
            path = dataset_path(source) if source in DATASETS else Path(source)
            is_taken = path.name.casefold() in (NAME, "report", "closed_loop", *map(str.casefold, files))
            beside[setting] = f"{setting}/{path.name}" if is_taken else path.name
            files[beside[setting]] = path.read_bytes()
    files[NAME] = run_file_bytes(replace(recorded, base=recorded.base | beside))
    files |= _files_in(run.folder / language, "report")
    if run.loop and run.loop.state is State.DONE and run.loop_folder:
        design = read_run_file(run.loop_folder / NAME).evaluation
        files["closed_loop.toml"] = run_file_bytes(replace(recorded, base=recorded.base | beside, evaluation=design))
        files |= _files_in(run.loop_folder, "closed_loop")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(f"{name_of(run)}/{name}", data)
    content.seek(0)
    return content


def _files_in(folder: Path, prefix: str) -> dict[str, bytes]:
    """A run file among them would name the server's own folders."""
    shown = (path for path in sorted(folder.iterdir()) if path.is_file() and not path.name.startswith("."))
    return {f"{prefix}/{path.name}": path.read_bytes() for path in shown if path.name != NAME}
