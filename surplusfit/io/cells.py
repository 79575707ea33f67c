"""Numbers and years as people and spreadsheets write them."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Iterable
from numbers import Real

_MISSING_WORDS = "na n/a n.a. n.a #n/a #n/d nan <na> nat null none nd n.d. n/d s/d s/i"
_MISSING_SIGNS = "- -- – — − . .. ... … ?"
_MISSING = frozenset(["", *_MISSING_WORDS.split(), *_MISSING_SIGNS.split()])
_GROUP_SPACE = "[ \u00a0\u202f\u2009'’]"


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:(?:{thousands}\d{{2,3}})*{thousands}\d{{3}}|(?:{_GROUP_SPACE}\d{{3}})+)"
    return re.compile(rf"[-+−]?(?:(?:{whole})(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d{{1,3}})?")


_NUMBER = {".": _number_pattern(r"\.", ","), ",": _number_pattern(",", r"\.")}
_TO_FLOAT = {
    mark: str.maketrans({other: None, mark: ".", "−": "-", **dict.fromkeys(" \u00a0\u202f\u2009'’")})
    for mark, other in (".,", ",.")
}
_TIDY = str.maketrans({**dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a"), "．": ".", "，": ",", "－": "-"})
_LONGEST_NUMBER = 60

_TIME = r"(?:[T ]\d{1,2}:\d\d[\d:.]*\s?(?:[AP]M|Z|UTC|[-+]\d\d:?\d\d)?)?"
_MONTH = r"[^\W\d]{3,10}\.?"
_YEAR_WORD = r"(?:x|y|fy|yr|year|a[nñ]o|anio|ann[eé]e|an|tahun|thn)"
# What may follow a year and leave it a whole one: a footnote's mark, or a word on how final its figures are.
_REMARK = (
    r"(?:[a-z*†]|[*†]+|\d\)|(?:prov|pr[eé]lim|est|revis|proj|forecast|previs|sementara)[^\W\d]*\.?(?: [^\W\d]+\.?)?)"
)
_YEAR_FORMS = [
    re.compile(form, re.I)
    for form in (
        r"(\d{1,5})(?:[.,]0{1,2}|[.,]0{4,})?[*†]*",
        r"(\d{4})[.,]000",
        r"\[(\d{4})\]",
        rf"{_YEAR_WORD}[ _.]?(\d{{1,4}})",
        rf"(\d{{4}}) ?(?:[(\[](?:{_REMARK}|\d)[)\]]|{_REMARK}|[¹²³]|年|г\.)",
        rf"(\d{{4}})[-/.]\d{{1,2}}[-/.]\d{{1,2}}{_TIME}",
        rf"\d{{1,2}}[-/. ](?:\d{{1,2}}|{_MONTH})[-/. ](\d{{4}}){_TIME}",
        rf"{_MONTH} \d{{1,2}},? (\d{{4}})",
    )
]
_GROUPED_YEAR = re.compile(rf"([12])(?:[.,]|{_GROUP_SPACE})(\d{{3}})(?:[.,]0+)?")
_SEASON = re.compile(r"(\d{4}) ?[-/–] ?(\d{2}|\d{4})[*†]*")


def text_of(cell: object) -> str:
    """A cell as trimmed text; a whole number has no decimals."""
    if isinstance(cell, str):
        return cell.strip() if cell.isascii() and "\x1a" not in cell else cell.translate(_TIDY).strip()
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


class Moved(str):
    """A cell's text, away from the row of the file in which it stood."""

    number: int


def moved(cell: object, number: int) -> object:
    if not isinstance(cell, str) or isinstance(cell, Moved) or not cell:
        return cell
    text = Moved(cell)
    text.number = number
    return text


def is_missing(cell: object) -> bool:
    return text_of(cell).lower() in _MISSING


def _is_real(cell: object) -> bool:
    return not isinstance(cell, str | bool) and isinstance(cell, Real)


def marks_of(cell: object) -> str:
    """The decimal marks under which a cell is a number: both, one or none."""
    if _is_real(cell):
        return "" if is_missing(cell) else ".,"
    text = text_of(cell)
    if len(text) > _LONGEST_NUMBER:
        return ""
    return ".," if text.isdecimal() else "".join(mark for mark, form in _NUMBER.items() if form.fullmatch(text))


def is_word(cell: object) -> bool:
    """Whether a cell is a label: neither a gap, a number nor a date, nor one of those mistyped."""
    text = text_of(cell)
    return isinstance(cell, str) and not is_missing(text) and bool(re.match(r"\W*[^\W\d](?!.*\d{3})", text[:200]))


def evidence(cells: Iterable[object]) -> tuple[str, str | None]:
    """The decimal marks that some cell demands, the commonest first, and a cell that could be read both ways."""
    demands, doubtful = {".": 0, ",": 0}, None
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            marks = marks_of(cell)
            if len(marks) == 1:
                demands[marks] += 1
            elif marks and doubtful is None:
                doubtful = cell
    return "".join(sorted((mark for mark in demands if demands[mark]), key=lambda mark: -demands[mark])), doubtful


def number_of(cell: object, decimal: str) -> float | None:
    """The cell's number, NaN where it is missing, and None where it is something else."""
    if _is_real(cell):
        number = float(cell)  # type: ignore[arg-type]
        return math.nan if math.isnan(number) else number  # R's NA is a NaN of another kind, which NumPy warns of
    text = text_of(cell)
    if len(text) <= _LONGEST_NUMBER and _NUMBER[decimal].fullmatch(text):
        return float(text.translate(_TO_FLOAT[decimal]))
    return math.nan if text.lower() in _MISSING else None


def year_of(cell: object) -> int | None:
    """The year of a number, a date or a season, which goes by its first year."""
    if isinstance(cell, datetime.date) and not is_missing(cell):
        return cell.year
    text = text_of(cell)[:_LONGEST_NUMBER]
    if text.isdecimal():
        return int(text) if len(text) <= 9 else None
    if match := _GROUPED_YEAR.fullmatch(text):
        year = int(match[1] + match[2])
        return year if 1500 <= year <= 2200 else None
    if match := _SEASON.fullmatch(text):
        return int(match[1]) if int(match[2]) in (int(match[1]) + 1, (int(match[1]) + 1) % 100) else None
    return next((int(match[1]) for form in _YEAR_FORMS if (match := form.fullmatch(text))), None)


def looks_like_years(cells: Iterable[object]) -> bool:
    """Whether cells with no heading to say so are calendar years."""
    years = [year_of(cell) or 0 for cell in cells]
    return len(years) >= 3 and min(years) >= 1500 and max(years) <= 2200 and max(years) - min(years) < 2 * len(years)
