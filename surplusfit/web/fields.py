"""The fields of the form, made from the declared settings, and the values of what the user typed in them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple, TypeAlias

from ..assessment.declaration import Form, Setting, Topic
from ..assessment.settings import FLAT, on_topic
from ..errors import DataError, words_of
from ..io.cells import marks_of, number_of
from ..io.reader import NAME_COLUMNS
from ..jobs.flat import Flat
from ..jobs.syntax import entries_of, has_entries, value_of
from ..messages import message
from ..messages.message import declared_text

# What the user typed, by the name of the setting. A setting that goes by year has a year and a value in turn.
Texts: TypeAlias = dict[str, list[str]]

_LONGEST_TEXT = 2000  # characters
_LEAST_ROWS = 2  # of a setting that goes by year
_EXAMPLES = {
    Form.NUMBERS: "1990; 2005",
    Form.WORDS: "IBTS=survey",
    Form.PRIORS: "r=0.2:0.8; K=900~0.5",
    Form.RULE: "zero_at:0.3,percentile:35",
    Form.SCENARIOS: "A=f:0.1; B=catch:900",
    Form.VALUES: "r=0.4",
    Form.RANGES: "K=1000:50000",
    Form.WEIGHTS: "IBTS=2; CPUE=1",
    Form.RATES: "CPUE=0.02",
    Form.TIMINGS: "IBTS=0.75",
    Form.STATUSES: "1975:depletion=0.7:1",
}
_WITH_NUMBERS = _EXAMPLES.keys() - {Form.WORDS}
_IN_TWO_WAYS = re.compile(r"(?<![\w.])[1-9]\d{0,2}\.\d{3}(?![\w.])")  # 1.500 is fifteen hundred to some readers
_WIDGETS = {Form.SWITCH: "switch", Form.KEYWORD: "list", Form.PATH: "file", Form.BY_YEAR: "by year"}

# By the key of each heading, the settings that every user sees, and then those that are folded away.
KNOWLEDGE = {
    "page.of_mortality": ("natural_mortality", "max_age"),
    "page.of_survey": ("survey_biomass", "survey_error"),
    "page.of_lengths": ("l_inf", "k", "l_capture"),
    "page.of_start": ("initial_depletion",),
}
# The list of columns, the switch of languages and the button for sensitivity runs take the place of these.
_ELSEWHERE = {*NAME_COLUMNS, "columns", "language", "sensitivity"}.union(*KNOWLEDGE.values())


def _others_on(*topics: Topic) -> tuple[str, ...]:
    return tuple(name for name in on_topic(*topics) if name not in _ELSEWHERE)


READING = _others_on(Topic.DATA)
FOLDED = {
    "page.of_advice": _others_on(Topic.ADVICE),
    "page.of_model": _others_on(Topic.MODEL),
    "page.of_data_poor": _others_on(Topic.LIFE_HISTORY, Topic.DATA_POOR),
    "page.of_report": _others_on(Topic.GENERAL, Topic.INTERVALS),
}
ASSUMPTIONS = tuple(name for names in (KNOWLEDGE | FOLDED).values() for name in names)


class Field(NamedTuple):
    """A setting as the page shows it. Its words are messages, which the page translates."""

    name: str
    widget: str
    help: str
    unit: str
    choices: Sequence[str]
    example: str
    default: Any
    is_number: bool
    texts: Sequence[str]
    error: str

    @property
    def text(self) -> str:
        return self.texts[0] if self.texts else ""

    @property
    def is_set(self) -> bool:
        return any(self.texts) != (self.default is True)

    @property
    def rows(self) -> list[tuple[str, str]]:
        """Give the years and values that are filled in, and at least one empty row."""
        rows = _pairs(self.texts)
        return rows + [("", "")] * max(_LEAST_ROWS - len(rows), 1)


def fields_of(
    names: Iterable[str], texts: Texts, errors: Mapping[str, str], declared: Mapping[str, Setting] = FLAT
) -> list[Field]:
    return [_field(declared[name], texts.get(name), errors.get(name, "")) for name in names]


def _field(setting: Setting, texts: list[str] | None, error: str) -> Field:
    if texts is None:
        texts = ["yes"] if setting.default is True else []
    return Field(
        name=setting.name,
        widget=_WIDGETS.get(setting.form, "text"),
        help=declared_text(setting.help),
        unit=declared_text(setting.unit),
        choices=setting.choices,
        example=_EXAMPLES.get(setting.form, ""),
        default=setting.default,
        is_number=setting.form in (Form.NUMBER, Form.WHOLE),
        texts=texts,
        error=error,
    )


def _pairs(texts: Sequence[str]) -> list[tuple[str, str]]:
    return [pair for pair in zip_longest(texts[::2], texts[1::2], fillvalue="") if any(pair)]


def values_of(
    names: Iterable[str], texts: Texts, declared: Mapping[str, Setting] = FLAT
) -> tuple[Flat, dict[str, str]]:
    """Give the settings that the user set, and the error of each field that has one. No field can name a file."""
    values, errors = {}, {}
    for name in names:
        setting = declared[name]
        if name not in texts or setting.form is Form.PATH:
            continue
        try:
            value = _value(setting, texts[name])
            if value not in (None, []):
                _check(setting, value)
                values[name] = value
        except DataError as error:
            errors[name] = words_of(error)
    return values, errors


def _value(setting: Setting, texts: Sequence[str]) -> Any:
    text = " ".join(texts).strip()
    if setting.form is Form.SWITCH:
        return None if bool(text) == setting.default else bool(text)
    if not text:
        return None
    if len(text) > _LONGEST_TEXT or not all(letter.isprintable() or letter.isspace() for letter in text):
        raise DataError(message("page.not_a_line", most=_LONGEST_TEXT))
    if setting.form is Form.BY_YEAR:
        return _by_year(_pairs(texts))
    if setting.form in (Form.NUMBER, Form.WHOLE):
        number = _number(text)
        return int(number) if setting.form is Form.WHOLE and number.is_integer() else number
    if setting.form in (Form.RATES, Form.TIMINGS, Form.KEYWORD_OR_NUMBER) and marks_of(text):
        return _number(text)
    if setting.form in _WITH_NUMBERS and (doubtful := _IN_TWO_WAYS.search(text)):
        raise DataError(_two_numbers(doubtful[0]))
    entries = [entry.strip() for entry in text.split(";") if entry.strip()]
    try:
        return value_of(setting.form, setting.name, entries if has_entries(setting.form) else text)
    except DataError:
        raise DataError(message("page.wrong_form", example=_EXAMPLES.get(setting.form, "0.2"))) from None


def _number(text: str) -> float:
    """Read a number with either decimal mark. One such as 52.000, which readers take in two ways, is refused."""
    marks = marks_of(text)
    readings = {number for mark in marks if (number := number_of(text, mark)) is not None}
    if not readings:
        raise DataError(message("page.not_a_number", text=text[:40]))
    if len(readings) > 1:
        raise DataError(_two_numbers(text))
    return readings.pop()


def _two_numbers(text: str) -> str:
    return message("page.two_numbers", text=text, whole=re.sub(r"[.,]", "", text), fraction=f"{text}0")


def _by_year(rows: Sequence[tuple[str, str]]) -> float | dict[str, float]:
    if len(rows) == 1 and not rows[0][0]:
        return _number(rows[0][1])
    years = [year for year, _ in rows]
    if not all(year.isdecimal() and value for year, value in rows) or len(set(years)) < len(years):
        raise DataError(message("page.year_and_value"))
    return {year: _number(value) for year, value in rows}


def _check(setting: Setting, value: Any) -> None:
    try:
        setting.check(value)
    except DataError:
        assert setting.range is not None
        raise DataError(message("page.out_of_range", wanted=declared_text(setting.range.wanted))) from None


def texts_of(settings: Flat) -> Texts:
    """Fill the fields from the settings of a run file."""
    return {name: _texts(FLAT[name], value) for name, value in settings.items() if name in (*READING, *ASSUMPTIONS)}


def _texts(setting: Setting, value: Any) -> list[str]:
    if setting.form is Form.SWITCH:
        return ["yes"] if value else []
    if setting.form is Form.BY_YEAR:
        rows = value.items() if isinstance(value, dict) else [("", value)]
        return [text for year, entry in rows for text in (year, _plain(entries_of(Form.NUMBER, entry)[0]))]
    text = "; ".join(entries_of(setting.form, value))
    return [_IN_TWO_WAYS.sub(r"\g<0>0", text) if setting.form in _WITH_NUMBERS else _plain(text)]


def _plain(text: str) -> str:
    """Add a zero to a number such as 1.125, so that it can be read in one way only."""
    return f"{text}0" if "." in text and len(marks_of(text)) > 1 else text
