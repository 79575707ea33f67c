"""How kernels are compiled.

For speed they use options and a cache that numba does not promise to keep. If any of those fails, when a kernel is
declared or when it is first compiled, that kernel is compiled with the documented options alone, in every run.
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from functools import wraps
from textwrap import shorten
from typing import Any, TypeVar, cast

import numba
import numpy as np

from ..messages import message
from .kernel_cache import CannotWriteCache, KernelCache, unsaved

_F = TypeVar("_F", bound=Callable[..., Any])
_MAKERS = {"empty", "full", "zeros", "workspace"}
_DOCUMENTED_OPTIONS = {"error_model", "nogil", "fastmath"}
_slowed: set[str] = set()  # the kernels that had to do without a private part of numba


def _jitted(function: _F, *, cached: bool, **options: Any) -> _F:
    options["error_model"] = "numpy"
    documented = {name: value for name, value in options.items() if name in _DOCUMENTED_OPTIONS}

    def plain_dispatcher() -> Any:
        return numba.njit(**documented)(function)

    # Counting references to arrays takes atomic steps, which only a kernel that makes an array needs.
    makes_arrays = not _MAKERS.isdisjoint(function.__code__.co_names)
    try:
        dispatcher = numba.njit(_nrt=makes_arrays, no_cfunc_wrapper=True, **options)(function)
        if dispatcher is function:  # NUMBA_DISABLE_JIT is set
            return _as_python(function) if cached else function
        _fall_back_on(plain_dispatcher, dispatcher, function.__name__)
    except Exception as error:
        _report_slowed(function.__name__, error)
        return cast(_F, plain_dispatcher())
    if cached:
        _add_cache(dispatcher, function)
    return cast(_F, dispatcher)


def _as_python(function: _F) -> _F:
    """Let a kernel that is not compiled pass through infinity and NaN in silence, as a compiled one does."""

    @wraps(function)
    def quietly(*arguments: Any, **keywords: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*arguments, **keywords)

    return cast(_F, quietly)


def _fall_back_on(plain_dispatcher: Callable[[], Any], dispatcher: Any, name: str) -> None:
    """Make a failed compilation try again with the documented options. Numba reads its options only then."""
    compile_as_declared, add_overload = dispatcher.compile, dispatcher.add_overload
    in_use = []  # a dispatcher frees its code when it is collected

    def compile_either_way(signature: Any) -> Any:
        try:
            return compile_as_declared(signature)
        except MemoryError:
            raise
        except Exception as error:
            failure = error
        plain = plain_dispatcher()
        entry_point = plain.compile(signature)  # a fault in the kernel itself is raised here
        (compiled,) = plain.overloads.values()
        add_overload(compiled)
        in_use.append(plain)
        _report_slowed(name, failure)
        return entry_point

    dispatcher.compile = compile_either_way


def _add_cache(dispatcher: Any, function: Callable[..., Any]) -> None:
    """Put our cache in the place of the dispatcher's. Numba has no option for that."""
    try:
        attributes = vars(dispatcher)
        if "_cache" not in attributes:
            raise AttributeError("its dispatchers have no _cache")
        attributes["_cache"] = KernelCache(function)
    except CannotWriteCache:
        unsaved.add(function.__name__)
    except Exception as error:
        _report_slowed(function.__name__, error)


def _report_slowed(name: str, error: Exception) -> None:
    """Say once why fits are slow. It is logged, since a warning can be turned into an error."""
    if not _slowed:
        first_line = str(error).partition("\n")[0]
        reason = f"{type(error).__name__}: {shorten(first_line, 80)}"
        logging.getLogger(__name__).warning(message("models.numba_changed", version=numba.__version__, reason=reason))
    _slowed.add(name)
    unsaved.add(name)


def kernel(function: _F) -> _F:
    """Compile on first use, and keep the result on disk. Kernels live in files whose names end in ``_kernel``."""
    return _jitted(function, cached=True, nogil=True)


def inner_kernel(function: _F) -> _F:
    """A kernel that only kernels can call. Without a way in from Python, it compiles much sooner."""
    return _jitted(function, cached=False, no_cpython_wrapper=True)


def inlined_kernel(function: _F) -> _F:
    """An inner kernel that is copied into its callers, so that their loops can use vector instructions.

    Its products and sums may be fused. Were it called instead, a first run and a cached one would reach different
    copies of it, which round differently.
    """
    return _jitted(function, cached=False, no_cpython_wrapper=True, forceinline=True, fastmath={"contract"})


def vector_kernel(function: _F) -> _F:
    """A kernel whose sums may be reordered for vector instructions. NaN and infinity stay as they are."""
    return _jitted(function, cached=True, nogil=True, fastmath={"reassoc", "contract"})
