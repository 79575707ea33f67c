"""The record that an assessment keeps of its settings, and the Python call that repeats it."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

from .._results import JsonData, plain
from ..conventions import CONVENTIONS, THRESHOLDS
from ..data.history import History
from ..limits import USUAL_REPLICATES
from ..models.model import Model, settings_of
from ..models.registry import model_class, options_of
from .options import life_history_of
from .result import Assessment
from .settings import OF_ASSESS, Settings

# The settings that are recorded as a mapping of their fields, with the public class that takes those.
_CLASSES = {"rule": "HockeyStick", "life_history": "LifeHistory"}


def recorded(settings: Settings, source: History | Model) -> JsonData:
    """Give the settings as plain data. The options of models stand among the others, unless a name is taken.

    The language is left out, so that the JSON is the same in every language.
    """
    record = {name: getattr(settings, name) for name in OF_ASSESS if name not in ("model_options", "language")}
    record |= {"life_history": life_history_of(settings), "replicates": settings.replicates or USUAL_REPLICATES}
    for name, value in (settings.model_options or {}).items():
        place = record.setdefault("model_options", {}) if name in OF_ASSESS else record
        place[name] = value
    if isinstance(source, Model):
        record["model"] = settings_of(source)
    return dict(plain(record))


def python_call(assessment: Assessment) -> str:
    """Write the call that gives this assessment again, from ``surplusfit`` and the same ``history``."""
    record = {name: value for name, value in assessment.settings.items() if value is not None}
    # Release 0.2 did not record its priors, but the models that it stored know them.
    if preset := next(filter(None, (settings_of(fit.model).get("preset") for fit in assessment.fits)), None):
        record |= {"model": {**record["model"], "preset": preset}} if "model" in record else {"preset": preset}
    source = _model_call(record.pop("model")) if "model" in record else "history"
    if _took_the_usual_replicates(assessment):
        del record["replicates"]
    model_options = record.pop("model_options", {}) | {name: record[name] for name in record if name not in OF_ASSESS}
    arguments = [source]
    for name, setting in OF_ASSESS.items():
        value = record.get(name, setting.default)
        if name == "model_options" and model_options:
            entries = ", ".join(f"{key!r}: {_as_code(key, option)}" for key, option in model_options.items())
            arguments.append(f"model_options={{{entries}}}")
        elif value != setting.default and not _is_empty(name, value):
            arguments.append(f"{name}={_as_code(name, value)}")
    return f"surplusfit.assess({', '.join(arguments)})"


def _took_the_usual_replicates(assessment: Assessment) -> bool:
    """A posterior is used whole unless a number is given, and the record then holds the number for other fits."""
    if assessment.settings["replicates"] != USUAL_REPLICATES:
        return False
    posterior = assessment.headline.estimates.posterior if assessment.headline else None
    return posterior is None or assessment.uncertainty is None or assessment.uncertainty.replicates == len(posterior)


def _is_empty(name: str, value: Any) -> bool:
    """Among priors, None is no gap: it switches one off."""
    return isinstance(value, Mapping) and all(entry is None and name != "priors" for entry in value.values())


def _model_call(record: JsonData) -> str:
    model = model_class(record["method"])
    defaults = {
        field.name: field.default for field in dataclasses.fields(model) if field.name in options_of(model.method)
    }
    defaults |= {name: getattr(CONVENTIONS[record["convention"]], name) for name in THRESHOLDS}
    given = {name: record[name] for name, default in defaults.items() if record.get(name, default) != default}
    options = [f"{name}={_as_code(name, value)}" for name, value in given.items() if not _is_empty(name, value)]
    return f"surplusfit.{model.__name__}({', '.join(['history', *options])})"


def _as_code(name: str, value: Any) -> str:
    if not isinstance(value, Mapping):
        return repr(value)
    if name in _CLASSES or "times" in value:
        fields = ", ".join(f"{field}={entry!r}" for field, entry in value.items() if entry is not None)
        return f"surplusfit.{_CLASSES.get(name, 'TimedSeries')}({fields})"
    if name in ("survey_biomass", "known_status", "covariate"):  # JSON turned their years into text
        years = {float(year): entry for year, entry in value.items()}
        return repr({int(year) if year.is_integer() else year: entry for year, entry in years.items()})
    return repr(dict(value))
