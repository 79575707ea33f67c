"""Which columns are the catch, and whose catch each effort belongs to."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..._values import positive_number
from ...data.screening import LEAST_COMPARED, rounding_of
from ...errors import AmbiguousError, Answer, DataError
from ...messages import message
from ...messages.phrases import option, sentences
from ...messages.spelling import Spelling, current_spelling
from ..choices import Choices
from ..columns import Column, candidates, folded
from .table import Table, matching

_WHOLE = "all"  # in effort:all
_MOST_PARTS = 8  # columns, among which the parts of a total are looked for
_LEAST_STEM = 3  # letters, as rec has of recreational
_OF_TOTALS = {"sum", "grand", "removals", "harvest", "weight", "tonnes", "tons"}


class Fleet(NamedTuple):
    """A fleet whose effort took only a part of the catch."""

    catch: Column
    effort: Column

    @property
    def name(self) -> str:
        """The name of the index that the fleet's catch rate gives."""
        words = [word for word in folded(self.catch.heading).split() if word in self.catch.qualifiers]
        return "_".join(["cpue", *words]) if words else f"cpue_column_{self.catch.number}"


def says_total(heading: str) -> bool:
    return bool(re.search(r"\b(total\w*|sum|suma|soma|somme|jumlah|all)\b", folded(heading)))


def named_catches(table: Table, choices: Choices) -> dict[Column, float]:
    """Give the columns of catch that the user names, with their factors."""
    factors = {}
    for name in choices.catches:
        factor = choices.catch.get(name, 1.0) if isinstance(choices.catch, Mapping) else 1.0
        if ":" in name and not matching(table.columns, name):
            name, _, text = name.rpartition(":")
            try:
                factor = float(text)
            except ValueError:
                raise DataError(f'The factor in "{name}:{text}" must be a number, as in discards:0.15.') from None
        column = table.named(name)
        if column in factors:
            raise DataError(f"The catch column {table.headings([column])} is named twice.")
        factors[column] = positive_number(f"The factor for {name}", factor)
    return factors


def refuse_counting_twice(table: Table, catches: Sequence[Column]) -> None:
    """Stop where one of the catches that are added is a total that holds another of them already."""
    others = [c for c in table.columns if c not in catches and c.role in ("catch", "") and not table.holds_text(c)]
    values = {column: np.nan_to_num(table.values(column)) for column in [*catches, *others][:_MOST_PARTS]}
    for whole, part in itertools.permutations(list(catches)[:_MOST_PARTS], 2):
        rest = [column for column in values if column not in (whole, part)]
        is_telling = len(set(values[part].tolist())) >= LEAST_COMPARED and values[part].max() > len(values)
        least = 0 if says_total(whole.heading) else 1  # two fleets may have been given equal shares
        groups = (group for size in range(least, len(rest) + 1) for group in itertools.combinations(rest, size))
        for group in groups if is_telling and np.all(values[whole] >= values[part]) else ():
            parts = sum((values[column] for column in group), values[part])
            rounding = values[whole] * np.nan_to_num(rounding_of(values[whole])) * (len(group) + 1) * 1.001
            if np.all(np.abs(parts - values[whole]) <= rounding + 1e-9 * parts):
                key = "input_errors.part_of_total" if group else "input_errors.same_catch_twice"
                columns = {"total": [whole], "within": [part, *group], "part": [part]}
                headings = {blank: table.headings(named) for blank, named in columns.items()}
                raise DataError(message(key, file=table.label, whole=table.selector(whole), **headings))


def found_catch(table: Table, free: Sequence[Column]) -> Column:
    """Find the one column of catches, or the one that is the sum of the others."""
    found = [column for column in candidates(free, "catch") if not table.holds_text(column)]
    totals = [c for c in free if not c.role and not c.qualifiers - _OF_TOTALS and says_total(c.heading)]
    totals = [column for column in totals if not table.holds_text(column)]
    if not found:
        raise _no_catch_column(table, [*totals, *free])
    values = {column: np.nan_to_num(table.values(column)) for column in (*found, *totals)}
    if len(found) > 1:
        for whole in (column for column in values if says_total(column.heading)):
            parts = [values[column] for column in found if column != whole]
            if len(parts) > 1 and np.allclose(sum(parts), values[whole], rtol=2e-3, atol=len(parts) / 2):
                return whole
    rivals = [*found, *(total for total in totals if not np.array_equal(values[total], values[found[0]]))]
    if len(rivals) > 1:
        other_way = message("input_errors.or_add_up") if len(found) > 1 else ""
        raise table.doubt_between(rivals, "catch", other_way)
    return found[0]


def _no_catch_column(table: Table, columns: Sequence[Column]) -> AmbiguousError:
    possible = [c for c in dict.fromkeys(columns) if not c.role and c.heading and not table.holds_text(c)]
    question = message("input_errors.no_catch_column", file=table.label, headings=table.headings())
    mend = message("input_errors.name_catch")
    if possible:
        mend = message("input_errors.name_column", name="catch", example=option("catch", table.selector(possible[0])))
    text = sentences(question, mend, message("input_errors.name_fleets"), table.doubt)
    return AmbiguousError(text, question, table.answers(possible, "catch"))


def _alike(word: str, other: str) -> bool:
    shorter = min(len(word), len(other))
    stem = shorter - 1 if shorter > 5 else shorter  # long words may differ in their endings
    return word == other or (shorter >= _LEAST_STEM and word[:stem] == other[:stem])


def owners_among(column: Column, others: Sequence[Column]) -> list[Column]:
    """Find the other columns whose headings name the same fleet as this one."""
    own = column.qualifiers

    def within(some: frozenset[str], more: frozenset[str]) -> bool:
        return bool(some) and all(any(_alike(word, other) for other in more) for word in some)

    same = [other for other in others if own and other.qualifiers == own]
    return same or [other for other in others if within(own, other.qualifiers) or within(other.qualifiers, own)]


def efforts_of(
    table: Table, free: Sequence[Column], catches: Sequence[Column], choices: Choices
) -> tuple[Column | None, list[Fleet], list[str]]:
    """Find the effort of the whole catch, or else the fleets that have their own, and give notes."""
    possible = [column for column in free if column.role in ("catch", "") and not column.counts_effort]
    parts = [*catches, *(column for column in possible if not table.holds_text(column))]
    owners: dict[Column, Column | None] = {}
    for name in choices.efforts:
        heading, owner = name, ""
        if ":" in name and not matching(table.columns, name):
            heading, _, owner = name.rpartition(":")
        column = table.named(heading, is_effort=True)
        if owner:
            owners[column] = None if owner == _WHOLE and not matching(parts, owner) else table.named(owner)
        else:
            owners[column] = _owner(column, [part for part in parts if part != column], catches)
    if not owners:
        owners = {column: _owner(column, parts, catches) for column in candidates(free, "effort")}
        owners = owners or dict.fromkeys(_effort_by_symbol(free, catches))
        by_unit = {c: _owner(c, parts, catches) for c in free if c.counts_effort and c not in owners}
        owners |= {column: owner for column, owner in by_unit.items() if owner and owner not in owners.values()}
    fleets = [Fleet(owner, effort) for effort, owner in owners.items() if owner]
    unowned = [effort for effort, owner in owners.items() if not owner]
    if len({fleet.catch for fleet in fleets}) < len(fleets):
        raise table.doubt_between([fleet.effort for fleet in fleets], "effort")
    for fleet in fleets:
        if list(catches) == [fleet.catch]:
            return fleet.effort, [], []
    if fleets and not choices.efforts:
        # A sum of unlike efforts means nothing beside the fleets' own.
        unowned = [effort for effort in unowned if effort.qualifiers]
        fleets = [fleet for fleet in fleets if fleet.catch in catches] or fleets
    assumed = len(catches) > 1 and unowned and not choices.efforts and not _took_all(unowned[0], catches)
    in_doubt = assumed and unowned[0].qualifiers
    if len(unowned) > 1 or (unowned and fleets) or in_doubt:
        raise _whose_effort(table, unowned, catches)
    if fleets or not unowned:
        return None, fleets, []
    effort = unowned[0]
    notes = [_whole_catch_note(table, effort, catches)] if assumed else []
    return effort, [], notes


def _effort_by_symbol(free: Sequence[Column], catches: Sequence[Column]) -> list[Column]:
    """In the textbooks, a small f beside the yield Y or the catch C is the effort."""
    is_textbook = len(catches) == 1 and catches[0].name in ("Y", "C")
    return [column for column in free if is_textbook and column.name == "f"]


def _whole_catch_note(table: Table, effort: Column, catches: Sequence[Column]) -> str:
    pair = _paired(table, effort, catches[0])
    if current_spelling() is Spelling.KEYWORD:
        pair = pair.strip('"')  # a keyword's value is always given its quotes
    return message(
        "input_tables.effort_of_whole_catch",
        effort=table.headings([effort]),
        catches=table.headings(catches),
        pair=pair,
    )


def _took_all(effort: Column, catches: Sequence[Column]) -> bool:
    """Tell whether an effort names every catch, as it does one fleet's landings and discards."""
    return len(catches) > 1 and all(owners_among(effort, [catch]) for catch in catches)


def _owner(effort: Column, parts: Sequence[Column], catches: Sequence[Column]) -> Column | None:
    if _took_all(effort, catches):
        return None
    found = owners_among(effort, parts)
    found = [column for column in found if column in catches] or [c for c in found if c.role == "catch"] or found
    return found[0] if len(found) == 1 else None


def _paired(table: Table, effort: Column, catch: Column | None) -> str:
    """Give the value of the option ``effort`` that joins an effort to a catch, or to the whole catch."""
    return f"{table.selector(effort)}:{table.selector(catch) if catch else _WHOLE}"


def _whose_effort(table: Table, efforts: Sequence[Column], catches: Sequence[Column]) -> AmbiguousError:
    if len(catches) == 1 and len(efforts) > 1:
        return table.doubt_between(efforts, "effort")
    before = [catch for catch in catches if catch.position < efforts[0].position] or catches
    question = message("input_errors.whose_effort", file=table.label, efforts=table.headings(efforts))
    pair, whole = (_paired(table, efforts[0], catch) for catch in (before[-1], None))
    mend = message("input_errors.name_fleet", pair=pair, whole=whole)

    def answer(effort: Column, catch: Column | None) -> Answer:
        label = message("input_errors.effort_of_all", effort=table.headings([effort]))
        if catch:
            label = message(
                "input_errors.effort_of_fleet", effort=table.headings([effort]), catch=table.headings([catch])
            )
        return Answer(label, {"effort": [_paired(table, effort, catch)]})

    answers = [answer(effort, catch) for effort in efforts[:_MOST_PARTS] for catch in (*catches[:_MOST_PARTS], None)]
    return AmbiguousError(sentences(question, mend), question, answers)
