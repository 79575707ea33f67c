"""What is declared of a setting. ``settings.py`` has the declarations themselves.

The command's help is built from them, so neither module loads a numerical library.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from numbers import Integral, Real
from typing import Any, NamedTuple

from .._values import keyword
from ..errors import DataError, brief
from ..limits import HUGE, TINY


class Topic(Enum):
    """What a setting acts on. It decides the panel of the help and the table of a run file."""

    GENERAL = auto()
    DATA = auto()
    MODEL = auto()
    ADVICE = auto()
    LIFE_HISTORY = auto()
    DATA_POOR = auto()
    INTERVALS = auto()
    EVALUATION = auto()
    STRESSES = auto()


class Form(Enum):
    """The type of a setting's value. Each front knows how its users write a value of each form."""

    SWITCH = auto()
    NUMBER = auto()
    WHOLE = auto()
    NUMBERS = auto()
    TEXT = auto()
    PATH = auto()
    KEYWORD = auto()  # one of the setting's choices
    KEYWORD_OR_NUMBER = auto()
    COLUMN = auto()  # a name, or a number, of a column, a sheet or a stock
    COLUMNS = auto()
    SERIES = auto()  # one or more names of series, or of the setting's choices
    WORDS = auto()  # a text for each of some names
    PRIORS = auto()
    RULE = auto()  # one of the setting's choices, or numbers by name
    SCENARIOS = auto()  # by name, numbers by name
    VALUES = auto()  # by parameter
    RANGES = auto()  # by parameter
    WEIGHTS = auto()  # one of the setting's choices, or a number for each index
    RATES = auto()  # one number, or one for each series
    TIMINGS = auto()  # a fraction of the year or "mean", for all indices or for each
    BY_YEAR = auto()  # one number, or one for each of some years
    STATUSES = auto()  # by year and quantity, a prior or a number
    PYTHON = auto()  # an object that gathers other settings, and that only Python takes


class Range(NamedTuple):
    """The numbers that a setting takes, with both ends, and what to tell a user who gives another."""

    low: float
    high: float
    wanted: str


POSITIVE = Range(TINY, HUGE, "a finite number above zero")
NOT_NEGATIVE = Range(0.0, HUGE, "a finite number, zero or more")
PROPER_FRACTION = Range(TINY, math.nextafter(1, 0), "between 0 and 1, such as 0.95")


def whole_numbers(least: int, most: int) -> Range:
    return Range(least, most, f"a whole number from {least} to {most}")


@dataclass(frozen=True, kw_only=True)
class Setting:
    """One setting. A ``default`` of None leaves the choice to the method, and the help then says what it is.

    ``choices`` are checked by the code that acts on them, since a program may add a method, and a class of
    resilience has several spellings.
    """

    name: str
    topic: Topic
    form: Form
    help: str
    default: Any = None
    unit: str = ""
    range: Range | None = None
    choices: tuple[str, ...] = ()
    aliases: Mapping[str, str] = dataclasses.field(default_factory=dict)  # other names for some choices

    def spelt_as_declared(self, value: Any) -> Any:
        """Give a choice in its own spelling, whatever its case. Any other value stays as it is."""
        if not isinstance(value, str):
            return value
        word = keyword(value)
        return self.aliases.get(word, word if word in self.choices else value)

    def described(self, spell: Callable[[Any], str] = str) -> str:
        """Give the help as a sentence, with the unit, the choices and the default. ``spell`` writes a value."""
        text = f"{self.help}, {self.unit}" if self.unit else self.help
        if self.choices:
            *others, last = map(spell, self.choices)
            text += f": {', '.join(others)} or {last}" if others else f": {last}"
        has_default = self.default is not None and self.form is not Form.SWITCH
        return f"{text} (by default {spell(self.default)})." if has_default else f"{text}."

    def check(self, value: object) -> None:
        """Refuse a number outside the range. Of a mapping, each value is checked."""
        if self.range is None or (value is None and self.default is None):
            return
        if isinstance(value, Mapping) and self.form in (Form.RATES, Form.BY_YEAR):
            for entry in value.values():
                self.check(entry)
        elif not (isinstance(value, str) and self.form is Form.KEYWORD_OR_NUMBER):
            self._check_number(value, self.range)

    def _check_number(self, value: Any, allowed: Range) -> None:
        is_number = isinstance(value, Integral if self.form is Form.WHOLE else Real) and not isinstance(value, bool)
        if not (is_number and allowed.low <= value <= allowed.high):
            shown = f"{value:g}" if isinstance(value, float) and is_number else brief(value)
            raise DataError(f"{self.name} must be {allowed.wanted}, not {shown}.")


def declare(topic: Topic, form: Form, help: str, default: Any = None, **more: Any) -> Any:
    """Declare a field of a dataclass as a setting."""
    return dataclasses.field(default=default, metadata={"topic": topic, "form": form, "help": help, **more})


def declared_in(group: type) -> dict[str, Setting]:
    """Give the settings that a dataclass declares, by name."""
    fields = [field for field in dataclasses.fields(group) if field.metadata]
    return {field.name: Setting(name=field.name, default=field.default, **field.metadata) for field in fields}
