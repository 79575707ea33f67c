"""Whether each index looks like one, by its numbers alone.

Every test asks for a relation that is exact but for rounding, so that no real index meets it by chance.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from .._values import Array
from ..messages import Message, message
from .index import Index, rows_seen

LEAST_COMPARED = 6  # values, for a relation between series to be more than chance
_LEAST_FOR_CODE, _MOST_CODES = 8, 4
_MOST_DECIMALS = 6
_ROUNDING = 0.005  # of a number with three significant digits, as a share
_MOST_SCATTER = 0.15  # of a ratio that counts as constant, over the scatter of the series itself
_LEAST_OVERLAP = 0.8  # the share of a copy's values that its original has too
_MOST_FOR_SUMS = 8  # indices. Of more, only the sum of all the others is tried
_NAMES_A_RATE = re.compile(r"exploit|harvest|mortal|effort|^[fuh]$", re.I)
_NAMES_ABUNDANCE = re.compile(r"[cl]pue|survey|biomas|abund", re.I)


class Finding(NamedTuple):
    """Why a series is no index of its own."""

    name: str
    reason: Message
    rival: str = ""  # where the numbers do not show which of two series is at fault, the other
    original: str = ""  # of a copy


def is_constant(values: Array) -> bool:
    seen = values[~np.isnan(values)]
    return len(seen) > 2 and bool(seen.min() == seen.max())


def is_code(values: Array) -> bool:
    """Say whether a series takes only a few values, as whole numbers or in steps, as an area or a vessel does."""
    seen = values[~np.isnan(values)]
    distinct = len(set(seen.tolist()))
    if len(seen) < _LEAST_FOR_CODE or distinct > min(_MOST_CODES, len(seen) // 3):
        return False
    return bool(np.all(seen % 1 == 0) or np.count_nonzero(np.diff(seen)) < distinct)


def _counts_years(values: Array) -> bool:
    rows = np.flatnonzero(values > 0)
    return len(rows) >= LEAST_COMPARED and values[rows[0]] % 1 == 0 and not np.ptp(values[rows] - rows)


def rounding_of(values: Array) -> Array:
    """Give the most by which each value may have been rounded, as a share of it."""
    seen = values[values > 0]
    steps = (10.0**-decimals for decimals in range(_MOST_DECIMALS + 1))
    step = next((step for step in steps if np.allclose(seen / step, np.round(seen / step), rtol=0, atol=1e-6)), 0.0)
    return np.asarray(step / 2 / np.where(values > 0, values, np.nan))


def _logs(values: Array) -> Array:
    return np.asarray(np.log(np.where(values > 0, values, np.nan)))


def is_proportional(values: Array, other: Array, *written: Array) -> bool:
    """Say whether two series keep one ratio. ``written`` are the rounded numbers behind the other, if not itself."""
    logs = _logs(values)
    ratios = logs - _logs(other)
    shared = ~np.isnan(ratios)
    if shared.sum() < LEAST_COMPARED:
        return False
    ratios = ratios[shared]
    if not ratios.std() < _MOST_SCATTER * logs[shared].std():
        return False
    allowed = _ROUNDING + np.sum([rounding_of(series)[shared] for series in (values, *(written or [other]))], axis=0)
    return bool(np.max(ratios - allowed) <= np.min(ratios + allowed))


def _nearly_proportional(series: Array, others: Array) -> Iterator[tuple[int, int]]:
    """Give the pairs of rows that are worth a closer look. All are tried at once, since there may be thousands."""
    logs, other_logs = _logs(series), _logs(others)
    has, other_has = (1.0 - np.isnan(part) for part in (logs, other_logs))
    x, y = (np.where(np.isnan(part), 0.0, part) for part in (logs, other_logs))
    count, sum_x, sum_xx = has @ other_has.T, x @ other_has.T, x**2 @ other_has.T
    of_ratio = count * (sum_xx - 2 * x @ y.T + has @ (y**2).T) - (sum_x - has @ y.T) ** 2
    is_close = (count >= LEAST_COMPARED) & (of_ratio < _MOST_SCATTER**2 * (count * sum_xx - sum_x**2))
    return zip(*(part.tolist() for part in np.nonzero(is_close)), strict=True)


def over(above: Array, below: Array) -> Array:
    """Divide where the divisor is above zero, and give NaN elsewhere."""
    return np.asarray(above / np.where(below > 0, below, np.nan))


def _alone(index: Index, catch: Array, effort: Array | None) -> Message | None:
    values, name = index.values, index.name
    if is_constant(values) and not index.absolute:
        return message("screening.constant", name=name)
    is_rounded_index = _NAMES_ABUNDANCE.search(name) and np.any(values[values > 0] % 1)
    if not index.absolute and is_code(values) and not is_rounded_index:
        return message("screening.code", name=name)
    if not index.absolute and _counts_years(values):
        return message("screening.counts_years", name=name)
    if effort is not None and is_proportional(values, over(catch, effort), catch, effort):
        return None
    if effort is not None and is_proportional(values, effort):
        return message("screening.follows_effort", name=name)
    return message("screening.follows_catch", name=name) if is_proportional(values, catch) else None


def _copies(indices: Sequence[Index]) -> Iterator[Finding]:
    """Of two copies, the one that says more is kept: a biomass, the longer, the one with errors, or the first."""
    ranked = sorted(indices, key=lambda one: (not one.absolute, -len(rows_seen(one)), one.standard_errors is None))
    values = np.array([index.values for index in ranked])
    for later, earlier in _nearly_proportional(values, values):
        if later > earlier and is_proportional(values[later], values[earlier]):
            overlap = np.mean(values[earlier][values[later] > 0] > 0)
            name, other = ranked[later].name, ranked[earlier].name
            if overlap >= _LEAST_OVERLAP:
                yield Finding(name, message("screening.copy", name=name, other=other), original=other)


def _plainness(index: Index) -> tuple[bool, bool, bool]:
    return index.absolute, not _NAMES_A_RATE.search(index.name), bool(index.kind or _NAMES_ABUNDANCE.search(index.name))


def _rates(indices: Sequence[Index], catch: Array) -> Iterator[Finding]:
    """If one series is the catch over another, that other is the catch over it. Only their names can tell which."""
    values = np.array([index.values for index in indices])
    rates = over(catch, values)
    for first, second in _nearly_proportional(values, rates):
        if first != second and is_proportional(values[first], rates[second], catch, values[second]):
            rate, other = sorted((indices[first], indices[second]), key=_plainness)
            rival = other.name if _plainness(rate) == _plainness(other) else ""
            key = "screening.either_is_a_rate" if rival else "screening.rate"
            yield Finding(rate.name, message(key, name=rate.name, other=other.name), rival)


def _sums(indices: Sequence[Index]) -> Iterator[Finding]:
    count, values = len(indices), np.array([index.values for index in indices])
    if count < 3:
        return
    sizes = range(2, count) if count <= _MOST_FOR_SUMS else [count - 1]
    groups = [list(group) for size in sizes for group in itertools.combinations(range(count), size)]
    sums = np.array([values[group].sum(axis=0) for group in groups])
    for whole, at in _nearly_proportional(values, sums):
        if whole not in groups[at] and is_proportional(values[whole], sums[at], *values[groups[at]]):
            name, parts = indices[whole].name, [f'"{indices[part].name}"' for part in groups[at]]
            yield Finding(name, message("screening.sum", name=name, parts=parts))


def findings_in(indices: Sequence[Index], catch: Array, effort: Array | None) -> list[Finding]:
    """Name each index that is constant, a code, a copy, a rate of fishing or a sum of others."""
    found = {index.name: Finding(index.name, why) for index in indices if (why := _alone(index, catch, effort))}
    for among_several in (_copies, partial(_rates, catch=catch), _sums):
        left = [index for index in indices if index.name not in found]
        for finding in among_several(left) if len(left) > 1 else ():
            if finding.rival not in found:
                found.setdefault(finding.name, finding)
    return list(found.values())
