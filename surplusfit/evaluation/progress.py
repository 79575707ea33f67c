"""The finished shares of a closed-loop test, kept on disk so that an interrupted one can go on."""

from __future__ import annotations

import hashlib
import json
from contextlib import suppress
from pathlib import Path

import numpy as np

from .._results import plain
from ..errors import WriteError
from ..io.writing import replace_whole
from .loop import RECORD_ROWS, Records, Share

_FOLDER = ".surplusfit-evaluation-progress"


class Progress:
    """A file for each share. Its name changes with all on which the share's numbers depend, so none goes stale.

    The shares of a user's function are not kept, since nothing shows whether it has been edited.
    """

    def __init__(self, folder: Path, fingerprint: str) -> None:
        self._folder, self._prefix = folder / _FOLDER, fingerprint[:16]

    def _path(self, share: Share) -> Path:
        digest = hashlib.sha256(repr((share.procedure, share.runs)).encode()).hexdigest()
        return self._folder / f"{self._prefix}-{digest[:16]}.json"

    def finished(self, share: Share) -> Records | None:
        with suppress(OSError, ValueError, KeyError, TypeError):
            stored = json.loads(self._path(share).read_bytes())
            by_run = np.array(stored["by_run"], float).reshape(len(share.runs), RECORD_ROWS, share.design.years)
            return Records(by_run, {str(fault): int(count) for fault, count in dict(stored["faults"]).items()})
        return None

    def keep(self, share: Share, records: Records) -> None:
        if not isinstance(share.procedure, str):
            return
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            content = json.dumps(plain({"by_run": records.by_run, "faults": records.faults}))
            replace_whole(self._path(share), content.encode())
        except OSError as error:
            raise WriteError(f"The finished runs cannot be kept in {self._folder}: {error.strerror}.") from None

    def drop_others(self) -> None:
        """Remove the shares of tests with other data or settings."""
        for path in self._folder.glob("*.json"):
            if not path.name.startswith(self._prefix):
                with suppress(OSError):
                    path.unlink()
