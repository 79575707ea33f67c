"""The cache of compiled kernels, which can neither serve old code nor stop a run."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from .._version import __version__
from . import compilation

_POLL = 0.1  # seconds
unsaved: set[str] = set()  # the kernels that a later run will have to compile again


@cache
def _sources() -> str:
    """Numba watches only a kernel's own file, and not those of the kernels that are compiled into it."""
    files = sorted(Path(__file__).parents[1].rglob("*kernel*.py"))
    return hashlib.sha256(b"".join([__version__.encode(), *(file.read_bytes() for file in files)])).hexdigest()[:12]


class CannotWriteCache(Exception):
    """Neither the package's folder nor the user's cache can be written."""


@cache
def _numba_cache_class() -> Any:
    """Give numba's cache, with the digest of the sources in its file names.

    These classes are private to numba, so they are looked up here, where a failure can be caught, and not on import.
    """
    from numba.core import caching

    class NamedBySources(caching.CompileResultCacheImpl):  # type: ignore[misc]
        def get_filename_base(self, fullname: str, abiflags: str) -> str:
            return f"{super().get_filename_base(fullname, abiflags)}.{_sources()}"

    class Cache(caching.FunctionCache):  # type: ignore[misc]
        _impl_class = NamedBySources

        def base_of_file_names(self) -> str:
            return str(self._impl.filename_base)

    return Cache


class KernelCache:
    """The files of one kernel. Making it raises an error if numba's cache no longer works as is assumed here."""

    def __init__(self, function: Callable[..., Any]) -> None:
        cache_class = _numba_cache_class()
        try:
            self._files = cache_class(function)
        except (RuntimeError, OSError) as error:
            raise CannotWriteCache from error
        base = self._files.base_of_file_names()
        if not base.endswith(_sources()):  # it could then serve old code
            raise AttributeError("its cache does not let its files be named")
        name, python = base.partition("-")[0], base.split(".")[-2]
        self._pattern = f"{name}-*.{python}.*nb[ic]"
        self._directory = Path(self._files.cache_path)
        self._kernel = function.__name__
        self._family = function.__module__.split(".")[-2:][0]  # the folder of its source

    def __getattr__(self, name: str) -> Any:
        return getattr(self._files, name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Load the compiled kernel, and wait for it while another process may be compiling it."""
        while True:
            found = self._load(signature, context)
            if found is not None:
                return found
            if not any(listener(self._family) for listener in compilation.on_miss):
                return self._load(signature, context) if compilation.on_miss else None
            time.sleep(_POLL)

    def _load(self, signature: Any, context: Any) -> Any:
        from numba.core.sigutils import normalize_signature

        try:
            found = self._files.load_overload(signature, context)
        except MemoryError:
            raise
        except Exception:  # a damaged file can fail in any way
            self._discard(current=True)
            return None
        # Two processes that each add a signature can give theirs the same file.
        is_right = found is not None and tuple(found.signature.args) == normalize_signature(signature)[0]
        return found if is_right else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            self._files.save_overload(signature, compiled)
            self._discard(current=False)
        except Exception:
            unsaved.add(self._kernel)
            # The index is written first, and must not name data that never came.
            self._discard(current=True)

    def _discard(self, current: bool) -> None:
        """Delete this kernel's files: those from the current sources, or else those from all others."""
        with suppress(OSError):
            for file in self._directory.glob(self._pattern):
                if (_sources() in file.name) == current:
                    file.unlink()
