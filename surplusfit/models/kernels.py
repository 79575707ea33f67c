"""How kernels are compiled."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from .kernel_cache import KernelCache, unsaved

_F = TypeVar("_F", bound=Callable[..., Any])
_MAKERS = {"empty", "full", "zeros", "workspace"}


def _jitted(function: Callable[..., Any], **options: Any) -> Any:
    """Counting references to arrays takes atomic steps, which only a kernel that makes an array needs.

    One that makes an array by another name than these fails to compile.
    """
    makes_arrays = not _MAKERS.isdisjoint(function.__code__.co_names)
    return numba.njit(_nrt=makes_arrays, error_model="numpy", no_cfunc_wrapper=True, **options)(function)


def _compiled(function: _F, **options: Any) -> _F:
    dispatcher = _jitted(function, nogil=True, **options)
    try:
        dispatcher._cache = KernelCache(function)  # noqa: SLF001 - numba has no option for a cache of one's own
    except (RuntimeError, OSError):  # neither the package's folder nor the user's cache can be written
        unsaved.add(function.__name__)
    return cast(_F, dispatcher)


def kernel(function: _F) -> _F:
    """Compile on first use, and keep the result on disk. Kernels live in files whose names end in ``_kernel``."""
    return _compiled(function)


def inner_kernel(function: _F) -> _F:
    """A kernel that only kernels can call. Without a way in from Python, it compiles much sooner."""
    return cast(_F, _jitted(function, no_cpython_wrapper=True))


def inlined_kernel(function: _F) -> _F:
    """An inner kernel that is copied into its callers, so that their loops can use vector instructions.

    Its products and sums may be fused. Were it called instead, a first run and a cached one would reach different
    copies of it, which round differently.
    """
    return cast(_F, _jitted(function, no_cpython_wrapper=True, forceinline=True, fastmath={"contract"}))


def vector_kernel(function: _F) -> _F:
    """A kernel whose sums may be reordered for vector instructions. NaN and infinity stay as they are."""
    return _compiled(function, fastmath={"reassoc", "contract"})
