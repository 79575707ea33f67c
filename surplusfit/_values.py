"""Checks on the numbers and words that callers pass in.

A single number outside its domain raises and says why; in an array, that cell becomes NaN.
"""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator, Mapping
from numbers import Integral, Real
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import DataError, brief
from .limits import HUGE, LARGEST_SEED, TINY

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = float | NDArray[Any]
# Options by name, as a caller gave them, on their way to the function or class that checks them.
Keywords: TypeAlias = Mapping[str, Any]
_V = TypeVar("_V")

DEFAULT_SEED = 1954
Z95 = 1.959963984540054  # half the width of a 95% normal interval, in standard deviations


def as_array(name: str, value: ArrayLike) -> Array:
    if value is None:
        raise DataError(f"{name} is needed.")
    try:
        if hasattr(value, "mask") and hasattr(value, "filled"):  # a masked array would give what its mask hides
            value = value.astype(float).filled(np.nan)  # type: ignore[union-attr]
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise DataError(f"{name} must be a number, not {brief(value)}.") from None
    except OverflowError:
        raise DataError(f"{name} is too large to be a measurement.") from None


def between(name: str, value: ArrayLike, low: float, high: float, wanted: str) -> Array:
    """``value`` as an array, NaN wherever it is not within the closed range."""
    array = as_array(name, value)
    if array.size == 0 or (array.min() >= low and array.max() <= high):
        return array
    if array.ndim == 0:
        raise DataError(f"{name} must be {wanted}, not {float(array):g}.")
    return np.where((array >= low) & (array <= high), array, np.nan)


def positive(name: str, value: ArrayLike) -> Array:
    return between(name, value, TINY, HUGE, "a finite number above zero")


def non_negative(name: str, value: ArrayLike) -> Array:
    return between(name, value, 0.0, HUGE, "a finite number, zero or more")


def finite(name: str, value: ArrayLike) -> Array:
    return between(name, value, -HUGE, HUGE, "a finite number")


def fraction(name: str, value: ArrayLike) -> Array:
    return between(name, value, TINY, math.nextafter(1, 0), "between 0 and 1")


def where_defined(value: Array, defined: Array | np.bool_, reason: str) -> Array:
    """``value`` where ``defined`` holds. Elsewhere NaN in an array, and an error for a single number."""
    if np.all(defined):
        return value
    if np.ndim(defined) == 0:
        raise DataError(reason)
    return np.where(defined, value, np.nan)


def result(value: Values) -> Values:
    """A plain float for a single number, so that what goes in as a number comes out as one."""
    return float(value) if np.ndim(value) == 0 else value


def number(name: str, value: object) -> float:
    """One finite number."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise DataError(f"{name} must be one number, not {brief(value)}.")
    return float(finite(name, cast(float, value)))


def positive_number(name: str, value: object) -> float:
    return float(positive(name, number(name, value)))


def non_negative_number(name: str, value: object) -> float:
    return float(non_negative(name, number(name, value)))


def probability(name: str, value: object) -> float:
    return float(fraction(name, number(name, value)))


def checked_range(name: str, ends: Any) -> tuple[float, float]:
    try:
        low, high = ends
    except (TypeError, ValueError):
        raise DataError(f"{name} must be two numbers, low and high, not {brief(ends)}.") from None
    low, high = positive_number(name, low), positive_number(name, high)
    if low >= high:
        raise DataError(f"{name} must run from low to high, not from {low:g} to {high:g}.")
    return low, high


def whole_number(name: str, value: object, least: int, most: int = 10_000_000) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise DataError(f"{name} must be a whole number from {least} to {most}, not {brief(value)}.")
    return int(value)


def keyword(value: _V) -> _V:
    """Give a keyword in its own spelling, so that "Fox" and "very low" are taken too. Other values stay as they are."""
    return cast(_V, re.sub(r"[\s_]+", "-", value.strip().lower())) if isinstance(value, str) else value


def choice(name: str, value: object, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise DataError(f"{name} must be one of {', '.join(allowed)}; got {brief(value)}.")
    return value


def any_spelling_of(name: str, value: object, allowed: Collection[str]) -> str:
    """Give the choice that a value stands for, whatever its case, spaces and hyphens."""
    matches = [one for one in allowed if keyword(one) == keyword(value)] if isinstance(value, str) else []
    return choice(name, matches[0] if len(matches) == 1 else value, allowed)


def generator(seed: int | None) -> np.random.Generator:
    """Random numbers that are the same on every run, with or without a seed."""
    return np.random.default_rng(DEFAULT_SEED if seed is None else whole_number("seed", seed, 0, LARGEST_SEED))


def lognormal(median: Values, cv: float, count: int, random: np.random.Generator) -> Array:
    return np.asarray(median * np.exp(math.sqrt(math.log1p(cv**2)) * random.standard_normal(count)))


def quantiles(draws: Array, shares: ArrayLike) -> Array:
    """Quantiles along the first axis, of the draws that are not NaN. Many times faster than NumPy's own."""
    ordered = np.sort(np.ascontiguousarray(np.moveaxis(draws, 0, -1)))
    last = np.maximum(np.sum(~np.isnan(ordered), axis=-1, keepdims=True) - 1, 0)
    position = last * np.asarray(shares)
    below, above = (np.take_along_axis(ordered, side(position).astype(int), -1) for side in (np.floor, np.ceil))
    with np.errstate(invalid="ignore"):
        return np.moveaxis(np.where(above == below, below, below + (position % 1) * (above - below)), -1, 0)


def medians(draws: Array) -> Array:
    """Along the first axis. Where every draw is finite, they need not be sorted."""
    if not len(draws) or not np.isfinite(draws).all():
        return np.asarray(quantiles(draws, [0.5])[0])
    middle = len(draws) // 2
    parted = np.array(np.moveaxis(draws, 0, -1), float, order="C")
    parted.partition(middle)
    above = parted[..., middle]
    below = above if len(draws) % 2 else parted[..., :middle].max(axis=-1)
    return np.asarray(below + 0.5 * (above - below))


def tails(level: float) -> tuple[float, float]:
    """The two quantiles that bound a central interval."""
    tail = (1 - probability("level", level)) / 2
    return tail, 1 - tail


def read_only(value: ArrayLike, dtype: type = float) -> Array:
    array: Array = np.array(value, dtype=dtype)
    if dtype is float:  # R's NA is a NaN of another kind, which spoils NumPy's nanmin and makes it warn
        array[np.isnan(array)] = np.nan
    array.flags.writeable = False
    return array


class FrozenMap(Mapping[str, _V]):
    """A mapping that cannot be changed and, unlike ``MappingProxyType``, can be pickled."""

    def __init__(self, items: Mapping[str, _V] | None = None) -> None:
        self._items = dict(items or {})

    def __getitem__(self, key: str) -> _V:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items))

    def __repr__(self) -> str:
        return repr(self._items)
