"""The settings of a whole assessment as a TOML file: its keys, and reading and writing one."""

from __future__ import annotations

import difflib
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._formatting import listed, printable
from .._version import __version__
from ..assessment.declaration import Topic
from ..assessment.settings import FLAT, FLAT_EVIDENCE, PRIORS_VERSIONS, on_topic
from ..errors import DataError
from ..evaluation.settings import OF_EVALUATION
from .flat import Flat
from .toml_types import BY_FORM, TEXT, TomlType

NAME = "run.toml"
_MOST_BYTES = 1_000_000
_LEAST_LIKENESS = 0.55  # of a misspelt key to the one that is suggested
_OTHER_NAMES = {"m": "natural_mortality", "fix": "fixed", "path": "file", "base": "model"}


_PRIORS_VERSION = TomlType(
    " or ".join(f'"{version}"' for version in PRIORS_VERSIONS) + ". A later one needs a later surplusfit",
    lambda value: value in PRIORS_VERSIONS,
)


def _keys_on(*topics: Topic) -> dict[str, TomlType]:
    return {name: BY_FORM[FLAT[name].form] for name in on_topic(*topics)}


# The keys of each table. Those at the top of the file have the empty name.
SECTIONS: Mapping[str, Mapping[str, TomlType]] = {
    "": {"out": TEXT, **_keys_on(Topic.GENERAL, Topic.INTERVALS)},
    "data": {"file": TEXT, **_keys_on(Topic.DATA), "data_hash": TEXT},
    "model": {"priors_version": _PRIORS_VERSION, **_keys_on(Topic.MODEL)},
    "advice": _keys_on(Topic.ADVICE),
    "data_poor": _keys_on(Topic.LIFE_HISTORY, Topic.DATA_POOR),
}
TABLES = (*filter(None, SECTIONS), "alternatives", "compare", "evaluation")
_OF_EVALUATION = {name: BY_FORM[setting.form] for name, setting in OF_EVALUATION.items()}
# An alternative gives only a base case and one year's advice.
_OF_ALTERNATIVES = {**SECTIONS["data"], **SECTIONS["model"], **SECTIONS["advice"], "seed": SECTIONS[""]["seed"]}
_OF_ALTERNATIVES |= {name: BY_FORM[FLAT[name].form] for name in FLAT_EVIDENCE}
del _OF_ALTERNATIVES["data_hash"], _OF_ALTERNATIVES["years"]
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
    """Settings are by key, whatever their section. Paths are as written, and start at the file's own folder."""

    base: Flat
    alternatives: Mapping[str, Flat] = field(default_factory=dict)  # each with all of its settings
    compare: Mapping[str, str] = field(default_factory=dict)
    evaluation: Flat | None = None  # the settings of a closed-loop test, if the run is one
    path: Path | None = field(default=None, compare=False)  # None where the settings came as flags

    @property
    def folder(self) -> Path | None:
        return self.path.parent if self.path else None


def read_run_file(path: Path) -> RunFile:
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise DataError(f"{printable(str(path))}: the run file cannot be read: {error.strerror}.") from None
    return run_file_from(content, path)


def run_file_from(content: bytes, path: Path) -> RunFile:
    """Check the content of the run file at ``path``. No file is opened."""
    try:
        return _checked(_parsed(content, path), path)
    except DataError as error:
        raise DataError(f"{printable(str(path))}: {error}") from None


def _parsed(content: bytes, path: Path) -> Flat:
    try:
        if len(content) <= _MOST_BYTES:
            is_wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))  # as Notepad and PowerShell may save it
            return tomllib.loads(content.decode("utf-16" if is_wide else "utf-8-sig"))
        remarks = ["It is too large."]
    except UnicodeError:
        remarks = ["Save it as UTF-8 text."]
    except (ValueError, RecursionError) as error:
        remarks = [f"{error}."]
        if b"\\" in content:
            remarks.append("Write a path with / or in single quotes.")
    if path.suffix.lower() != ".toml":
        remarks.append("For a file of data, use: surplusfit assess")
    raise DataError(f"this is not valid TOML. {' '.join(remarks)}")


def _checked(document: Flat, path: Path) -> RunFile:
    is_evaluation = "evaluation" in document
    tables = {name: _table(name, document.pop(name, {})) for name in TABLES}
    _check(document, SECTIONS[""], _place_of(""), TABLES)
    base = dict(document)
    for section in filter(None, SECTIONS):
        _check(tables[section], SECTIONS[section], _place_of(section))
        base |= tables[section]
    if "file" not in base:
        raise DataError('it names no data. Add file = "stock.csv" under [data].')
    if "data_hash" in base:  # Release 0.2 wrote the hash, and did not name its priors.
        base.setdefault("priors_version", PRIORS_VERSIONS[0])
    alternatives = {
        name: _merged(name, base, _table(f"alternatives.{name}", changes))
        for name, changes in tables["alternatives"].items()
    }
    _check(tables["compare"], dict.fromkeys(tables["compare"], TEXT), "under [compare]")
    _check(tables["evaluation"], _OF_EVALUATION, _place_of("evaluation"))
    evaluation = tables["evaluation"] if is_evaluation else None
    return RunFile(base=base, alternatives=alternatives, compare=tables["compare"], evaluation=evaluation, path=path)


def _place_of(section: str) -> str:
    return f"under [{section}]" if section else "at the top"


def _table(name: str, value: Any) -> Flat:
    if not isinstance(value, dict):
        raise DataError(f"{name} must be a table: a line [{name}], with its keys below it.")
    return value


def _check(settings: Flat, keys: Mapping[str, TomlType], place: str, tables: Collection[str] = ()) -> None:
    for key, value in settings.items():
        if key not in keys:
            raise DataError(f"there is no key {key} {place}. {_suggestion(key, [*keys, *tables])}")
        if not keys[key].takes(value):
            raise DataError(f"{key} {place} must be {keys[key].words}.")


def _suggestion(key: str, known: Collection[str]) -> str:
    homes = {name: _place_of(section) for section, keys in SECTIONS.items() for name in keys}
    spelt = key.lower().replace("-", "_")
    matches = difflib.get_close_matches(_OTHER_NAMES.get(spelt, spelt), {*known, *homes}, 1, _LEAST_LIKENESS)
    if not matches:
        return f"There are {listed(sorted(known))}."
    nearest = matches[0]
    if nearest in known:
        return f"Did you mean {nearest}?"
    return f"It belongs {homes[key]}." if nearest == key else f"Did you mean {nearest}, {homes[nearest]}?"


def _merged(name: str, base: Flat, changes: Flat) -> Flat:
    """Lay an alternative over the base case. A key, or an entry of a table, replaces its like, and false removes it."""
    place = f"under [alternatives.{name}]"
    inherited = {key: value for key, value in base.items() if key != "data_hash"}
    merged = dict(inherited)
    for key, value in changes.items():
        is_removable = key in _OF_ALTERNATIVES and key != "file"
        if isinstance(value, dict) and is_removable:
            value = _merged_table(key, merged.get(key), value, place) or False
        if value is False and is_removable:
            merged.pop(key, None)
        else:
            _check({key: value}, _OF_ALTERNATIVES, place)
            merged[key] = value
    if merged == inherited:
        raise DataError(f"[alternatives.{name}] changes nothing in the base case.")
    return merged


def _merged_table(key: str, of_base: object, changes: Flat, place: str) -> Flat:
    known = of_base if isinstance(of_base, dict) else {}
    for entry, value in changes.items():
        if value is False and entry not in known:
            raise DataError(f"the base case has no {key}.{entry} to remove, {place}.")
    return {entry: value for entry, value in {**known, **changes}.items() if value is not False}


def run_file_bytes(run: RunFile) -> bytes:
    import tomli_w

    written = {key: _as_toml(value) for key, value in run.base.items() if value != ""}
    tables = {name: {key: written[key] for key in keys if key in written} for name, keys in SECTIONS.items()}
    tables["alternatives"] = {name: _changes(run.base, settings) for name, settings in run.alternatives.items()}
    tables["compare"] = dict(run.compare)
    top = tables.pop("")
    heading = f"# Written by surplusfit {__version__}. Repeat it with: surplusfit run {NAME}\n\n"
    of_evaluation = {} if run.evaluation is None else {"evaluation": run.evaluation}
    text = tomli_w.dumps({**top, **{name: table for name, table in tables.items() if table}, **of_evaluation})
    hints = "" if run.alternatives or run.compare or of_evaluation else _HINTS
    return (heading + text + hints).encode(errors="replace")


def _as_toml(value: Any) -> Any:
    """The keys of a table are text, also where they are years."""
    if not isinstance(value, dict):
        return value
    return {key if isinstance(key, str) else f"{key:g}": entry for key, entry in value.items()}


def _changes(base: Flat, alternative: Flat) -> Flat:
    """Give the changes that :func:`_merged` turns into this alternative."""
    changes: Flat = {key: False for key in base if key not in alternative and key in _OF_ALTERNATIVES}
    for key, value in alternative.items():
        if value == base.get(key):
            continue
        both_are_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        changes[key] = {**dict.fromkeys(base[key], False), **value} if both_are_tables else value
    return changes
