"""The user's word on how a table is to be read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


def _each(names: str | int | Sequence[str] | Mapping[str, float] | None) -> list[str]:
    return [str(names)] if isinstance(names, str | int) else [str(name) for name in names or ()]


@dataclass(frozen=True, kw_only=True)
class Choices:
    """See ``read_history``."""

    year: str | None = None
    catch: str | Sequence[str] | Mapping[str, float] | None = None
    effort: str | Sequence[str] | None = None
    index: str | Sequence[str] | None = None
    biomass: str | None = None
    total_mortality: str | None = None
    mean_length: str | None = None
    gear: str | None = None
    standard_gear: str | None = None
    sum_records: bool = False
    stock_column: str | None = None
    covariate: str | None = None
    errors: str | None = None
    columns: Mapping[str, str] | None = None

    @property
    def indices(self) -> list[str]:
        return _each(self.index)

    @property
    def catches(self) -> list[str]:
        return _each(self.catch)

    @property
    def efforts(self) -> list[str]:
        return _each(self.effort)

    @property
    def summed(self) -> bool:
        return self.sum_records or bool(self.gear)

    @property
    def named(self) -> list[str]:
        paired = [name.rpartition(":")[0] or name for name in (*self.catches, *self.efforts)]
        single = (self.year, self.biomass, self.total_mortality, self.mean_length, self.gear, self.stock_column)
        return [*filter(None, single), *paired, *self.indices, *(self.columns or ())]
