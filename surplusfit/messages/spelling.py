"""How an option is spelt for the reader: as a keyword in Python, as a flag on the command line, or in words."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import StrEnum


class Spelling(StrEnum):
    KEYWORD = "keyword"
    FLAG = "flag"
    WORDS = "words"  # for a reader who types no commands


# A flag that is repeated for each entry of a mapping has a singular name.
_IRREGULAR_FLAGS = {
    "priors": "--prior",
    "fixed": "--fix",
    "bounds": "--bound",
    "columns": "--column",
    "scenarios": "--scenario",
}
_current = ContextVar("spelling", default=Spelling.KEYWORD)


def current_spelling() -> Spelling:
    return _current.get()


@contextmanager
def spelt_as(spelling: Spelling) -> Iterator[None]:
    """Spell the options in this way in every message that this thread makes meanwhile."""
    token = _current.set(spelling)
    try:
        yield
    finally:
        _current.reset(token)


def flag_for(option: str) -> str:
    return _IRREGULAR_FLAGS.get(option, "--" + option.replace("_", "-"))


def _as_one_word(value: str) -> str:
    return value if re.fullmatch(r'[\w.:=-]+|".*"', value) else f'"{value}"'


def spelt(option: str, value: str = "") -> str:
    """Spell an option, and the value that it should be given if there is one."""
    if current_spelling() is Spelling.FLAG:
        return flag_for(option) if value in ("", "True") else f"{flag_for(option)} {_as_one_word(value)}"
    is_literal = value in ("", "True", '"."', '","') or value.replace(".", "", 1).isdigit()
    return f"{option}={value}" if is_literal else f'{option}="{value}"'
