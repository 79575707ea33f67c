"""The settings of a whole assessment as a TOML file: its keys, and reading and writing one."""

from __future__ import annotations

import difflib
import tomllib
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, get_args, get_type_hints

from .._formatting import listed, printable
from .._version import __version__
from ..errors import DataError
from .options import Advising, Drawing, Given, Life, Modelling, Reading

NAME = "run.toml"
_MOST_BYTES = 1_000_000


class _Kind(NamedTuple):
    words: str
    takes: Callable[[Any], bool]


def _one(words: str, *types: type) -> _Kind:
    return _Kind(words, lambda value: type(value) in types)


def _either(*kinds: _Kind) -> _Kind:
    return _Kind(", or ".join(kind.words for kind in kinds), lambda value: any(kind.takes(value) for kind in kinds))


def _one_or_more(kind: _Kind) -> _Kind:
    def takes(value: Any) -> bool:
        return all(map(kind.takes, value)) if isinstance(value, list) else kind.takes(value)

    return _Kind(f"{kind.words}, or a list of such", takes)


def _by_name(kind: _Kind, example: str) -> _Kind:
    return _Kind(
        f"a table such as {example}", lambda value: type(value) is dict and all(map(kind.takes, value.values()))
    )


_TEXT = _Kind("some text in quotes", lambda value: type(value) is str and bool(value.strip()) and "\0" not in value)
_NUMBER = _one("a number", int, float)
_WHOLE, _FLAG = _one("a whole number", int), _one("true or false", bool)
_NAME = _either(_TEXT, _WHOLE)  # a column or a sheet may go by its number
_RANGE = _Kind("", lambda value: type(value) is list and len(value) == 2 and all(map(_NUMBER.takes, value)))
_WHEN = _Kind('a fraction of the year or "mean"', lambda value: _NUMBER.takes(value) or value == "mean")
_OF_FLAGS: Mapping[Any, _Kind] = {
    str: _TEXT,
    float: _NUMBER,
    int: _WHOLE,
    bool: _FLAG,
    list[str]: _one_or_more(_TEXT),
    list[float]: _one_or_more(_NUMBER),
}


def _keys_of(group: type, of_flags: Mapping[Any, _Kind] = _OF_FLAGS) -> dict[str, _Kind]:
    """So that a new flag is a key too."""
    return {name: of_flags[(get_args(hint) or [hint])[0]] for name, hint in get_type_hints(group).items()}


_OF_MODELS = {name: kind for name, kind in _keys_of(Modelling).items() if name not in ("prior", "fix", "bound")} | {
    "priors": _by_name(_either(_RANGE, _by_name(_NUMBER, "")), "{ r = [0.2, 0.8], K = { median = 900, cv = 0.5 } }"),
    "fixed": _by_name(_NUMBER, "{ r = 0.4 }"),
    "bounds": _by_name(_RANGE, "{ K = [1000, 50000] }"),
    "weights": _either(_TEXT, _by_name(_NUMBER, "{ survey = 2 }")),
    "catchability_creep": _either(_NUMBER, _by_name(_NUMBER, "{ trawl = 0.02 }")),
}
MODEL_KEYS = frozenset(_OF_MODELS)
_SECTIONS: Mapping[str, Mapping[str, _Kind]] = {
    "": {"out": _TEXT, "sensitivity": _FLAG, "state_space": _FLAG, "replicates": _WHOLE, **_keys_of(Drawing)},
    "data": {
        "file": _TEXT,
        **_keys_of(Reading, {**_OF_FLAGS, str: _NAME, list[str]: _one_or_more(_NAME)}),
        "stock": _NAME,
        "timing": _either(_WHEN, _by_name(_WHEN, "{ survey = 0.75 }")),
        "data_hash": _TEXT,
    },
    "model": {**_OF_MODELS, "natural_mortality": _NUMBER},
    "advice": {**_keys_of(Advising), "years": _WHOLE},
    "data_poor": {
        **_keys_of(Life),
        "f_msy_proxy": _either(_TEXT, _NUMBER),
        "survey_biomass": _either(_NUMBER, _by_name(_NUMBER, "{ 2019 = 52000 }")),
        "depletion_change": _NUMBER,
        "area": _NUMBER,
    },
}
_OF_ALTERNATIVES = {**_SECTIONS["data"], **_SECTIONS["model"], **_SECTIONS["advice"], "seed": _WHOLE}
del _OF_ALTERNATIVES["data_hash"], _OF_ALTERNATIVES["years"]
_TABLES = (*filter(None, _SECTIONS), "alternatives", "compare")
_HINTS = """
# To set other runs beside this one, add tables such as:
#
# [alternatives."Fox curve"]
# curve = "fox"
#
# [compare]
# "Last year" = "../last_year/results.json"
"""


@dataclass(frozen=True, kw_only=True)
class RunFile:
    """Settings are by key, whatever their section. Paths are as written."""

    base: Given
    alternatives: Mapping[str, Given] = field(default_factory=dict)  # each with all of its settings
    compare: Mapping[str, str] = field(default_factory=dict)


def read_run_file(path: Path) -> RunFile:
    try:
        return _checked(_parsed(path))
    except DataError as error:
        raise DataError(f"{printable(str(path))}: {error}") from None


def _parsed(path: Path) -> Given:
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise DataError(f"the run file cannot be read: {error.strerror}.") from None
    try:
        if len(content) <= _MOST_BYTES:
            wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))  # as Notepad and PowerShell may save it
            return tomllib.loads(content.decode("utf-16" if wide else "utf-8-sig"))
        fault = "It is too large"
    except UnicodeError:
        fault = "Save it as UTF-8 text"
    except (ValueError, RecursionError) as error:
        paths = ". Write a path with / or in single quotes" * (b"\\" in content)
        fault = f"{error}{paths}"
    of_data = " For a file of data, use: surplusfit assess" * (path.suffix.lower() != ".toml")
    raise DataError(f"this is not valid TOML. {fault}.{of_data}")


def _checked(document: Given) -> RunFile:
    tables = {name: _table(name, document.pop(name, {})) for name in _TABLES}
    base: Given = {}
    for section, keys in _SECTIONS.items():
        own = tables[section] if section else document
        _check(own, keys, _place_of(section), () if section else _TABLES)
        base |= own
    if "file" not in base:
        raise DataError('it names no data. Add file = "stock.csv" under [data].')
    alternatives = {}
    for name, changes in tables["alternatives"].items():
        alternatives[name] = _merged(name, base, _table(f"alternatives.{name}", changes))
    _check(tables["compare"], dict.fromkeys(tables["compare"], _TEXT), "under [compare]")
    return RunFile(base=base, alternatives=alternatives, compare=tables["compare"])


def _place_of(section: str) -> str:
    return f"under [{section}]" if section else "at the top"


def _table(name: str, value: Any) -> Given:
    if not isinstance(value, dict):
        raise DataError(f"{name} must be a table: a line [{name}], with its keys below it.")
    return value


def _check(settings: Given, keys: Mapping[str, _Kind], place: str, tables: Collection[str] = ()) -> None:
    for key, value in settings.items():
        if key not in keys:
            raise DataError(f"there is no key {key} {place}. {_suggestion(key, [*keys, *tables])}")
        if not keys[key].takes(value):
            raise DataError(f"{key} {place} must be {keys[key].words}.")


def _suggestion(key: str, known: Collection[str]) -> str:
    homes = {name: _place_of(section) for section, keys in _SECTIONS.items() for name in keys}
    spelt = key.lower().replace("-", "_")
    spelt = {"m": "natural_mortality", "fix": "fixed", "path": "file", "base": "model"}.get(spelt, spelt)
    nearest = next(iter(difflib.get_close_matches(spelt, {*known, *homes}, 1, 0.55)), None)
    if nearest is None:
        return f"There are {listed(sorted(known))}."
    if nearest in known:
        return f"Did you mean {nearest}?"
    return f"It belongs {homes[key]}." if nearest == key else f"Did you mean {nearest}, {homes[nearest]}?"


def _merged(name: str, base: Given, changes: Given) -> Given:
    """A key, or an entry of a table, replaces the base case's, and false removes it."""
    inherited = {key: value for key, value in base.items() if key != "data_hash"}
    merged = dict(inherited)
    for key, value in changes.items():
        if isinstance(value, dict):
            known = merged[key] if isinstance(merged.get(key), dict) else {}
            if key in _OF_ALTERNATIVES and (absent := [e for e in value if value[e] is False and e not in known]):
                raise DataError(f"the base case has no {key}.{absent[0]} to remove, under [alternatives.{name}].")
            entries = {**known, **value}
            value = {entry: own for entry, own in entries.items() if own is not False} or False
        if value is False and key in _OF_ALTERNATIVES and key != "file":
            merged.pop(key, None)
        else:
            _check({key: value}, _OF_ALTERNATIVES, f"under [alternatives.{name}]")
            merged[key] = value
    if merged == inherited:
        raise DataError(f"[alternatives.{name}] changes nothing in the base case.")
    return merged


def run_file_bytes(run: RunFile) -> bytes:
    import tomli_w

    sections = {
        name: {key: run.base[key] for key in keys if run.base.get(key, "") != ""} for name, keys in _SECTIONS.items()
    }
    alternatives = {name: _changes(run.base, settings) for name, settings in run.alternatives.items()}
    tables = {**sections, "alternatives": alternatives, "compare": dict(run.compare)}
    top = tables.pop("")
    text = tomli_w.dumps({**top, **{name: table for name, table in tables.items() if table}})
    heading = f"# Written by surplusfit {__version__}. Repeat it with: surplusfit run {NAME}\n\n"
    return (heading + text + _HINTS * (not run.alternatives and not run.compare)).encode(errors="replace")


def _changes(base: Given, own: Given) -> Given:
    """What :func:`_merged` turns into ``own``."""
    changes = dict.fromkeys((key for key in base if key not in own and key in _OF_ALTERNATIVES), False)
    found: Given = {**changes, **{key: value for key, value in own.items() if base.get(key) != value}}
    for key, value in found.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            found[key] = {**dict.fromkeys(base[key], False), **value}
    return found
