"""Filling the blanks of a sentence.

==================================  ===================================================================
Blank                               Gives
==================================  ===================================================================
``{x}``                             Text or a message as it is, a whole number in full (as for a year),
                                    another number to three significant figures, a tuple as "a, b and c"
``{x:2}``                           A number, or each of several, to two significant figures
``{x:percent}``                     A share as a whole percentage
``{x:g}``, ``{x:,}``, ``{x:.1f}``   A number in that format of Python's
``{x:or}``, ``{x:commas}``          A tuple as "a, b or c", or as "a, b, c"
``{x:sentences}``                   A tuple of sentences as a paragraph
``{x:lower}``, ``{x:capital}``      Text with its first letter in lower case, or in upper case
``{x:option}``                      The option that ``x`` names, spelt for the reader
``{option.resilience}``             ``--resilience``, or ``resilience=``
``{option.curve:fox}``              ``--curve fox``, or ``curve="fox"``. The value may be a blank too
==================================  ===================================================================
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import cache
from string import Formatter
from typing import Any

from .._formatting import capitalised, in_sentence, percent, significant
from .catalogue import entry_for
from .spelling import Spelling, current_spelling, spelt

_OPTION = "option."
_SEPARATORS = {"commas": ", ", "sentences": " "}
_OPTIONS_IN_BRACKETS = re.compile(r" \((\{option\.[^{}]*\}(, )?)+\)")


def _option(name: str, value: str = "") -> str:
    if current_spelling() is not Spelling.WORDS:
        return spelt(name, value)
    key = "words.setting" if value in ("", "True") else "words.setting_with_value"
    return rendered(key, {"name": name.replace("_", " "), "value": value})


_OF_TEXT: Mapping[str, Callable[[str], str]] = {
    "": str,
    "lower": in_sentence,
    "capital": capitalised,
    "option": _option,
}


def rendered(key: str, values: Mapping[str, Any]) -> str:
    """Give the sentence of the catalogue with its blanks filled."""
    entry = entry_for(key)
    text = entry.plural if entry.plural and values["count"] != 1 else entry.text
    if current_spelling() is Spelling.WORDS:
        text = _OPTIONS_IN_BRACKETS.sub("", text)
    parts = []
    for words, blank, form in _pieces(text):
        parts.append(words)
        if blank.startswith(_OPTION):
            parts.append(_option(blank.removeprefix(_OPTION), form.format_map(values)))
        elif blank:
            parts.append(_filled(values[blank], form))
    return "".join(parts)


@cache
def _pieces(text: str) -> list[tuple[str, str, str]]:
    return [(words, blank or "", form or "") for words, blank, form, _ in Formatter().parse(text)]


def _filled(value: Any, form: str) -> str:
    if isinstance(value, tuple):
        return _listed(value, form)
    if isinstance(value, str):
        return _OF_TEXT.get(form, str)(value)
    if form == "percent":
        return percent(value)
    if form.isdigit():
        return significant(value, int(form))
    if form:
        return format(value, form)
    return str(value) if isinstance(value, int) else significant(value)


def _listed(items: tuple[Any, ...], form: str) -> str:
    if form in _SEPARATORS:
        return _SEPARATORS[form].join(_filled(item, "") for item in items)
    texts = [_filled(item, "" if form == "or" else form) for item in items]
    if len(texts) < 2:
        return "".join(texts)
    return rendered("words.or" if form == "or" else "words.and", {"others": ", ".join(texts[:-1]), "last": texts[-1]})
