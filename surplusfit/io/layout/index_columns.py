"""Which columns are indices, and which only describe one."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ..._values import Array
from ...data.screening import LEAST_COMPARED, is_code, is_constant, is_proportional, over
from ...errors import AmbiguousError
from ...messages import message
from ...messages.phrases import sentences
from ..columns import Column, folded
from .fleets import owners_among
from .table import Table

# Beside an index of the same name, these mean a limit or a sample size. Alone, they may be north, or a lagoon.
_MAY_DESCRIBE = re.compile(
    r"\b(n|l|u|ll|ul|lo|hi|low|high|up|inf|sup|std|day|date|tows|hauls|sets|count|[qp]? ?\d+ \d)\b"
)
_MOST_COMPARED = 12
VALUE = re.compile(r"(index |cpue |survey )?(values?|valor|valeur|nilai)|obs|observed|observation|estimate|est")
_NAMES_BIOMASS = re.compile(r"biom|spawn|\b(ssb|tsb|b|stock)\b")
_NAMES_CATCH_RATE = re.compile(r"pue|catch rate|\b(per|por|par)\b")
_LARGEST_SAMPLE = 5000  # our choice: larger whole numbers are more often tonnes than tows or measured fish
_CLEAR_CORRELATION = 2.6  # standard errors, which chance gives less than once in a hundred times


def without_descriptions(table: Table, found: Sequence[Column]) -> list[Column]:
    """Of columns that could be indices by their headings, those that are."""
    found = [column for column in found if not table.holds_text(column)]
    stems = {folded(column.heading): column for column in found}
    stems |= {folded(column.heading.removesuffix(f"({column.unit})")): column for column in found}

    def describes(column: Column) -> bool:
        words = folded(column.heading)
        stem = " ".join(_MAY_DESCRIBE.sub("", words).split())
        if stem:
            return stem != words and stems.get(stem, column) != column
        # LL is a limit beside UL, and else a longline. N is a sample size, but not beside S.
        partner = {"ll": "ul", "ul": "ll", "l": "u", "u": "l"}.get(words, words)
        return len(words.split()) == 1 and len(found) > 1 and partner in stems and not (words == "n" and "s" in stems)

    indices = [column for column in found if not describes(column)]
    _refuse_limits(table, [c for c in indices if not c.heading.lower().startswith("index_")])
    repeated = [c for c in indices if sum(other.heading == c.heading for other in indices) > 1]
    if repeated:
        raise table.doubt_between(repeated, "index", message("input_errors.or_name_each"))
    return indices


def holds_a_code(table: Table, column: Column) -> bool:
    values = table.values(column)
    return is_constant(values) or is_code(values)


def with_a_reason(table: Table, found: Sequence[Column], with_errors: Collection[str]) -> list[Column]:
    """Beside a column that plainly is an index, keep an unknown one only for a reason.

    ``with_errors`` are the headings in any file of standard errors.
    """
    plain = [c for c in found if c.role in ("index", "biomass") or VALUE.fullmatch(folded(c.heading))]
    errors = [column.name for column in table.columns if column.role == "se"]

    def has_reason(column: Column) -> bool:
        if any(map(column.answers_to, (*errors, *with_errors))):
            return True
        return any(_bears_out(table.values(column), table.values(other)) for other in plain[:_MOST_COMPARED])

    return [column for column in found if not plain or column in plain or has_reason(column)]


def _bears_out(values: Array, index: Array) -> bool:
    """Say whether a series covers other years than an index, or clearly rises and falls with it and is no count."""
    is_seen = values > 0
    shared = is_seen & (index > 0)
    if shared.sum() < LEAST_COMPARED:
        return bool(is_seen.sum() - shared.sum() >= LEAST_COMPARED)
    could_be_counts = np.all(values[is_seen] % 1 == 0) and np.median(values[is_seen]) < _LARGEST_SAMPLE
    if could_be_counts and np.any(index[index > 0] % 1):
        return False
    with np.errstate(all="ignore"):
        correlation = np.corrcoef(np.log(values[shared]), np.log(index[shared]))[0, 1]
    return bool(correlation > np.tanh(_CLEAR_CORRELATION / np.sqrt(shared.sum() - 3)))


def refuse_rates_of_fishing(table: Table, indices: Sequence[Column], catch: Column, unused: Sequence[Column]) -> None:
    """Stop where an index is the catch over a column that is not used, and that looks like a biomass."""
    sizes = [column for column in unused if not column.role and _NAMES_BIOMASS.search(folded(column.heading))]
    for index, size in itertools.product(indices[:_MOST_COMPARED], sizes[:_MOST_COMPARED]):
        if _NAMES_CATCH_RATE.search(folded(index.heading)):
            continue
        catches, biomass = table.values(catch), table.values(size)
        if is_proportional(table.values(index), over(catches, biomass), catches, biomass):
            rate, of_size = table.headings([index]), table.headings([size])
            question = message("input_errors.rate_of_fishing", file=table.label, index=rate, size=of_size)
            raise _which_index(table, question, [size, index])


def _which_index(table: Table, question: str, columns: Sequence[Column]) -> AmbiguousError:
    """The first of the columns is the likeliest."""
    mend = message("input_errors.name_indices", example=table.selector(columns[0]))
    return AmbiguousError(sentences(question, mend), question, table.answers(columns, "index"))


def _refuse_limits(table: Table, columns: Sequence[Column]) -> None:
    """Stop where one column lies midway between two others in every row."""
    if not 3 <= len(columns) <= _MOST_COMPARED:
        return
    values = {column: table.values(column) for column in columns}
    for three in itertools.combinations(columns, 3):
        rows = np.array([values[column] for column in three])
        rows = rows[:, np.all((rows > 0) & (rows < 1e30), axis=0)]
        if rows.shape[1] < 5:
            continue
        order = np.argsort(rows[:, 0])
        low, middle, high = rows[order]
        midway = any(np.allclose(middle, mean, rtol=0.02) for mean in ((low + high) / 2, np.sqrt(low * high)))
        if midway and np.all((low < middle) & (middle < high)):
            lower, estimate, upper = (three[place] for place in order)
            ends = table.headings([lower, upper])
            question = message("input_errors.limits", file=table.label, ends=ends, middle=table.headings([estimate]))
            raise _which_index(table, question, [estimate, lower, upper])


def of_chosen_group(indices: Sequence[Column], catches: Sequence[Column], columns: Sequence[Column]) -> list[Column]:
    """Where each group of columns has a catch and an index, as two assessments do, those of the chosen catch."""
    chosen = {catch.group for catch in catches}
    others = {column.group for column in columns if column.role == "catch"} - chosen - {""}
    has_own = any(index.group in chosen - {""} for index in indices)
    return [index for index in indices if not has_own or index.group not in others]


def distinct(indices: Sequence[Column]) -> list[Column]:
    """In the file's order, and each with a name of its own."""
    names = [index.name for index in indices]
    renamed = (
        replace(c, name=f"{c.name} {c.number}".strip()) if names.count(c.name) > 1 or not c.name else c for c in indices
    )
    return sorted(renamed, key=lambda column: column.position)


def index_described_by(column: Column, indices: Sequence[Column], columns: Sequence[Column]) -> Column | None:
    """For a column of errors or timings: the index that it names, or the only one, or the one that it follows."""
    owners = [index for index in indices if index.name == column.name or index.answers_to(column.name)]
    every = [other for other in columns if other.role in ("index", "biomass")]
    if owners or re.search(r"catch|landing|effort|captur", folded(column.heading).replace("catch rate", "")):
        return owners[0] if len(owners) == 1 else None
    by_position = {index.position: index for index in indices}
    if column.qualifiers:
        owners = owners_among(column, [*indices, *(other for other in every if other.position not in by_position)])
        return by_position.get(owners[0].position) if len(owners) == 1 else None
    before = [other for other in columns[: column.position] if other.role not in ("other", "se", "timing")]
    if before and before[-1].position in by_position and column.role == "se":
        return by_position[before[-1].position]
    relative = [index for index in indices if index.role == "index"] or indices
    of_catch = bool(before) and before[-1].role == "catch" and any(i.position > column.position for i in indices)
    return relative[0] if len(relative) == 1 >= len(every) and not (of_catch and column.role == "se") else None
