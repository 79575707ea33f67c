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
``{x:option={y}}``                  The same, with the value ``y``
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
from .catalogue import entries_on, entry_for
from .languages import ENGLISH
from .spelling import Spelling, current_spelling, spelt

_OPTION, _NAMED_OPTION = "option.", "option="
_SEPARATORS = {"commas": ", ", "sentences": " "}
_OPTIONS_IN_BRACKETS = re.compile(r"\s\((\{option\.[^{}]*\}(, )?)+\)")
_OF_TEXT: Mapping[str, Callable[[str], str]] = {"lower": in_sentence, "capital": capitalised}


def rendered(key: str, values: Mapping[str, Any], language: str = ENGLISH) -> str:
    """Give the sentence of the catalogue with its blanks filled."""
    text = _sentence(key, values, language)
    if current_spelling() is Spelling.WORDS:
        text = _OPTIONS_IN_BRACKETS.sub("", text)
    parts = []
    for words, blank, form in _pieces(text):
        parts.append(words)
        if blank.startswith(_OPTION):
            parts.append(_option(blank.removeprefix(_OPTION), form.format_map(values), language))
        elif form.startswith(_NAMED_OPTION):
            parts.append(_option(values[blank], form.removeprefix(_NAMED_OPTION).format_map(values), language))
        elif blank:
            parts.append(_filled(values[blank], form, language))
    return "".join(parts)


def _sentence(key: str, values: Mapping[str, Any], language: str) -> str:
    entry = entry_for(key)
    count = values["count"] if entry.plural else 1
    english = entry.plural if entry.plural and count != 1 else entry.text
    if language == ENGLISH:
        return english
    from .translations import translated

    return translated(language, key, entry, count) or english


@cache
def _pieces(text: str) -> list[tuple[str, str, str]]:
    return [(words, blank or "", form or "") for words, blank, form, _ in Formatter().parse(text)]


def named(topic: str, name: str, language: str) -> str:
    """Give the label that a form shows for a setting or for one of its choices, or else the name itself."""
    key = f"{topic}.{name}"
    return rendered(key, {}, language) if key in entries_on(topic) else name


def _option(name: str, value: str, language: str) -> str:
    if current_spelling() is not Spelling.WORDS:
        return spelt(name, value)
    key = "words.setting" if value in ("", "True") else "words.setting_with_value"
    label = named("settings", name, language).replace("_", " ")
    return rendered(key, {"name": label, "value": named("choices", value, language)}, language)


def _filled(value: Any, form: str, language: str) -> str:
    if isinstance(value, tuple):
        return _listed(value, form, language)
    if isinstance(value, str):
        return _option(value, "", language) if form == "option" else _OF_TEXT.get(form, str)(value)
    number = _number(value, form)
    if language == ENGLISH:
        return number
    from .translations import localised

    return "∞" if number == "infinite" else localised(number, language)


def _number(value: Any, form: str) -> str:
    if form == "percent":
        return percent(value)
    if form.isdigit():
        return significant(value, int(form))
    if form and form not in _OF_TEXT:
        return format(value, form)
    return str(value) if isinstance(value, int) else significant(value)


def _listed(items: tuple[Any, ...], form: str, language: str) -> str:
    if form == "commas" and language != ENGLISH and any(isinstance(item, float) for item in items):
        return "; ".join(_filled(item, "", language) for item in items)  # they have decimal commas
    if form in _SEPARATORS:
        return _SEPARATORS[form].join(_filled(item, "", language) for item in items)
    if form in _OF_TEXT:
        return _OF_TEXT[form](_listed(items, "", language))
    texts = [_filled(item, "" if form == "or" else form, language) for item in items]
    if len(texts) < 2:
        return "".join(texts)
    values = {"others": ", ".join(texts[:-1]), "last": texts[-1]}
    return rendered("words.or" if form == "or" else "words.and", values, language)
