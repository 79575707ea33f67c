"""The cache of compiled kernels, which can neither serve old code nor stop a run."""

from __future__ import annotations

import hashlib
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching, sigutils

from .._version import __version__
from . import compilation

_POLL = 0.1  # seconds
unsaved: set[str] = set()  # the kernels that a later run will have to compile again


@cache
def _sources() -> str:
    """Numba watches only a kernel's own file, and not those of the kernels that are compiled into it."""
    files = sorted(Path(__file__).parent.rglob("*kernel*.py"))
    return hashlib.sha256(b"".join([__version__.encode(), *(file.read_bytes() for file in files)])).hexdigest()[:12]


class _Named(caching.CompileResultCacheImpl):  # type: ignore[misc]
    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return f"{super().get_filename_base(fullname, abiflags)}.{_sources()}"


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Named

    def load_overload(self, signature: Any, context: Any) -> Any:
        folder = self._py_func.__module__.split(".")[-2:][0]
        while (found := self._load(signature, context)) is None:
            if not any(listener(folder) for listener in compilation.on_miss):
                return self._load(signature, context) if compilation.on_miss else None
            time.sleep(_POLL)
        return found

    def _load(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except MemoryError:
            raise
        except Exception:  # a damaged file can fail in any way
            self._discard(own=True)
            return None
        # Two processes that each add a signature can give theirs the same file.
        is_right = found is not None and tuple(found.signature.args) == sigutils.normalize_signature(signature)[0]
        return found if is_right else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
            self._discard(own=False)
        except Exception:
            unsaved.add(self._name)
            # The index is written first, and must not name data that never came.
            self._discard(own=True)

    def _discard(self, own: bool) -> None:
        """This kernel's files: those from the present sources, or else those from all others."""
        name, python = self._impl.filename_base.partition("-")[0], self._impl.filename_base.split(".")[-2]
        with suppress(OSError):
            for file in Path(self.cache_path).glob(f"{name}-*.{python}.*nb[ic]"):
                if (_sources() in file.name) == own:
                    file.unlink()
