"""Indices that share a catchability or a sigma, as JABBA's ``sets.q`` and ``sets.var`` have them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..._formatting import listed
from ..._values import FrozenMap
from ...data.index import Index
from ...errors import DataError, brief


def checked_groups(option: str, given: object, series: Sequence[Index]) -> FrozenMap[str] | None:
    """Check a mapping from indices to the names of their groups. A group that is named after an index includes it."""
    if given is None:
        return None
    if not isinstance(given, Mapping):
        raise DataError(f'{option} must map indices to groups, as {{"old": "a", "new": "a"}}, not {brief(given)}.')
    names = [index.name for index in series if not index.absolute]
    if unknown := [str(name) for name in given if name not in names]:
        raise DataError(f"{option} names {listed(unknown)}, but the relative indices are {listed(names)}.")
    groups = {name: str(group) for name, group in given.items()}
    if chained := [group for group in groups.values() if groups.get(group, group) != group]:
        raise DataError(f"In {option}, {chained[0]} is both a group and a member of another. Name one group for all.")
    groups |= {group: group for group in groups.values() if group in names}
    if alone := [name for name in groups if name not in shared_among(groups, names)]:
        raise DataError(f"In {option}, no other index is in the group of {listed(alone)}.")
    return FrozenMap({name: groups[name] for name in names if name in groups}) or None


def shared_among(groups: Mapping[str, str], names: Sequence[str]) -> dict[str, str]:
    """Keep the groups of which at least two of these indices are members."""
    left = {name: group for name, group in groups.items() if name in names}
    return {name: group for name, group in left.items() if list(left.values()).count(group) > 1}


def leaders_in(groups: Mapping[str, str] | None) -> dict[str, str]:
    """Give, for each index that is not the first of its group, the name of that first."""
    first: dict[str, str] = {}
    leaders = {name: first.setdefault(group, name) for name, group in (groups or {}).items()}
    return {name: leader for name, leader in leaders.items() if name != leader}
