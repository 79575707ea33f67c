"""Writing a set of files into a folder: each whole or not at all, and never over someone else's.

A hidden record in the folder lists the hash of each file that surplusfit wrote. A file that is not in it,
or that has been changed since, is the user's.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .._version import FORMAT_VERSION
from ..errors import DataError, WriteError
from ..io.writing import write_through
from .lock import locked


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class _Record(NamedTuple):
    files: Mapping[str, list[str]]  # by name, the hashes that surplusfit's own file may have
    about: Any

    def encoded(self) -> bytes:
        return json.dumps({"format_version": FORMAT_VERSION, **self._asdict()}).encode()


class Folder:
    """One command's files in a folder. ``kind`` keeps the records of different commands apart."""

    def __init__(self, path: str | os.PathLike[str], kind: str) -> None:
        self.path = Path(path)
        self._record = self.path / f".surplusfit-{kind}.json"
        self._staging_prefix = f".surplusfit-{kind}-unfinished-"
        self._held = False

    def _read_record(self) -> _Record:
        try:
            record = json.loads(self._record.read_bytes())
            return _Record({name: list(hashes) for name, hashes in record["files"].items()}, record["about"])
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return _Record({}, None)

    def _is_ours(self, name: str, files: Mapping[str, list[str]]) -> bool:
        target = self.path / name
        plain_file = Path(name).name == name and target.is_file() and not target.is_symlink()
        return name in files and plain_file and _digest(target.read_bytes()) in files[name]

    def owns(self, name: str) -> bool:
        """Whether this file is as surplusfit wrote it."""
        return self._is_ours(name, self._read_record().files)

    def finished(self) -> Any:
        """What the last write said about itself, if it ended and its files are intact. For a folder that is held."""
        self._sweep()
        record = self._read_record()
        intact = all(self._is_ours(name, record.files) for name in record.files)
        return record.about if intact else None

    def check(self, names: Iterable[str] = ()) -> None:
        """Stop if writing these files would destroy one of the user's."""
        with self.held() if self.path.is_dir() else contextlib.nullcontext():
            self._check(names)

    def _check(self, names: Iterable[str]) -> None:
        try:
            nearest = next(path for path in (self.path, *self.path.absolute().parents) if path.exists())
            if not nearest.is_dir():
                raise DataError(
                    f"{nearest} is a file, so the results cannot go there. Choose another folder for --out."
                )
            files = self._read_record().files
            for name in names:
                if os.path.lexists(self.path / name) and not self._is_ours(name, files):
                    raise DataError(
                        f"{self.path / name} was not written by surplusfit, or has been changed since, and nothing "
                        "is written over it. Move it, or choose another folder for --out."
                    )
        except OSError as error:
            raise DataError(f"The folder {self.path} cannot be used: {error.strerror}.") from None

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        """Make the folder if need be, and keep other runs out of it."""
        if self._held:
            yield
            return
        existed = self.path.exists()
        with contextlib.ExitStack() as stack:
            try:
                self.path.mkdir(parents=True, exist_ok=True)
                stack.enter_context(locked(self.path))
            except OSError as error:
                raise WriteError(f"The results cannot be written to {self.path}: {error.strerror}.") from None
            self._held = True
            try:
                yield
            finally:
                self._held = False
                if not existed:
                    stack.close()  # on Windows the lock is a file in the folder, until it is released
                    with contextlib.suppress(OSError):
                        self.path.rmdir()  # succeeds only where nothing was written

    def _sweep(self) -> None:
        """Remove what a killed run left."""
        for left_over in self.path.glob(f"{self._staging_prefix}*"):
            shutil.rmtree(left_over, ignore_errors=True)

    def write(self, files: Mapping[str, bytes], about: Any = None) -> None:
        """Replace the last set of files with this one, or leave it as it was."""
        self._check(())
        with self.held():
            self._check(files)
            old, new = self._read_record().files, {name: [_digest(content)] for name, content in files.items()}
            # While files are being swapped, the record owns both the old ones and the new.
            both = {name: list(dict.fromkeys(old.get(name, []) + new.get(name, []))) for name in {**old, **new}}
            stale = [(name, None) for name in old if name not in new and self._is_ours(name, old)]
            during, after = _Record(both, None).encoded(), _Record(new, about).encoded()
            self._sweep()
            try:
                self._swap([(self._record.name, during), *files.items(), *stale, (self._record.name, after)])
            finally:
                self._sweep()

    def _swap(self, moves: Sequence[tuple[str, bytes | None]]) -> None:
        """Give each name its content in turn, or remove it for None. If one fails, those before it are undone."""
        target, done = self.path, list[tuple[Path, Path]]()
        try:
            staging = Path(tempfile.mkdtemp(prefix=self._staging_prefix, dir=self.path))
            for number, (name, content) in enumerate(moves):
                target = self.path / name
                if content is not None:
                    write_through(staging / str(number), content)
            for number, (name, content) in enumerate(moves):
                target, spare = self.path / name, staging / f"old {number}"
                _keep_spare(target, spare)
                if content is None:
                    target.unlink()
                else:
                    os.replace(staging / str(number), target)
                done.append((target, spare))
        except BaseException as error:
            with contextlib.suppress(OSError):  # where undoing fails too, the record still owns every file
                for changed, spare in reversed(done):
                    if spare.exists():
                        os.replace(spare, changed)
                    else:
                        changed.unlink()
            if not isinstance(error, OSError):
                raise
            mend = " If it is open in another program, close it." * isinstance(error, PermissionError)
            raise WriteError(f"{target} cannot be written: {error.strerror}.{mend} Earlier results are kept.") from None


def _keep_spare(file: Path, spare: Path) -> None:
    if file.exists():
        try:
            os.link(file, spare)
        except OSError:  # some disks have no links
            shutil.copyfile(file, spare)
