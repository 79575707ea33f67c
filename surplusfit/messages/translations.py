"""The gettext catalogues in ``locale/``, and each language's way of writing numbers. English needs none of this.

An entry's context is its key. It is read from the .po file itself, so a correction needs no compiling. The English
stands in for an entry that is marked fuzzy, that was made from other English, or that has other blanks.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from gettext import c2py
from pathlib import Path
from string import Formatter
from typing import NamedTuple

from babel import Locale
from babel.messages import Catalog
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol, get_group_symbol

from .entries import Entry

FOLDER = Path(__file__).parent / "locale"
_NO_BREAK = "\u00a0"
_CASE_FORMS = ("lower", "capital")  # a translation puts its blanks in another order, and so chooses their case


@cache
def catalogue_of(language: str) -> Catalog:
    with (FOLDER / f"{language}.po").open("rb") as file:
        return read_po(file, locale=language)


@cache
def _plural_form(language: str) -> Callable[[int], int]:
    return c2py(catalogue_of(language).plural_expr)


def blanks_of(text: str) -> set[tuple[str, str]]:
    """Give the name and the form of each blank."""
    parts = Formatter().parse(text)
    return {(name, "" if form in _CASE_FORMS else form or "") for _, name, form, _ in parts if name is not None}


def keeps_blanks(entry: Entry, translation: str) -> bool:
    """Say whether a translation has each blank that all the English forms have, and none that they all lack."""
    english = [blanks_of(text) for text in (entry.text, entry.plural) if text]
    try:
        found = blanks_of(translation)
    except ValueError:  # a brace is not closed
        return False
    allowed = set.union(*english) | ({("count", "")} if entry.plural else set())
    return set.intersection(*english) <= found <= allowed


@cache
def forms_of(language: str, context: str, entry: Entry) -> tuple[str, ...]:
    """Give the translation of an entry in each of its plural forms, or nothing if there is no sound one."""
    found = catalogue_of(language).get(entry.text, context)
    if found is None or found.fuzzy or not found.string:
        return ()
    forms = (found.string,) if isinstance(found.string, str) else tuple(found.string)
    is_current = found.id == ((entry.text, entry.plural) if entry.plural else entry.text)
    return forms if is_current and all(form and keeps_blanks(entry, form) for form in forms) else ()


def translated(language: str, context: str, entry: Entry, count: int = 1) -> str | None:
    forms = forms_of(language, context, entry)
    return forms[min(_plural_form(language)(count), len(forms) - 1)] if forms else None


class _Symbols(NamedTuple):
    marks: dict[int, str]
    percent: str


@cache
def _symbols(language: str) -> _Symbols:
    locale = Locale.parse(language)
    # Many terminals lack the narrow space of French.
    group = re.sub(r"\s", _NO_BREAK, get_group_symbol(locale))
    percent = re.sub(r"\s", _NO_BREAK, locale.percent_formats[None].suffix[0])
    return _Symbols(str.maketrans({".": get_decimal_symbol(locale), ",": group}), percent)


def localised(number: str, language: str) -> str:
    """Turn a number that is written in the English way, such as 1,234.5 or 35%, into a language's own."""
    symbols = _symbols(language)
    return number.translate(symbols.marks).replace("%", symbols.percent)
