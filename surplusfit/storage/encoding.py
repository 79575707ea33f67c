"""The package's objects as JSON data, and back, with every number exact.

Text, numbers, None and lists stand for themselves. Anything else is an object with one of the tags that
``_Decoder.decode`` lists. A class is stored by a short name and its fields, and only the classes named
here can be built, each through its own constructor. So a field may be added, with a default, but a saved
class or field is never renamed.
"""

from __future__ import annotations

import base64
import dataclasses
import math
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import numpy as np

from .._formatting import listed, printable
from .._results import Stored
from .._values import FrozenMap
from ..conventions import CONVENTIONS, THRESHOLDS, ByConvention
from ..errors import DataError
from ..messages import Kind, Message
from ..models.model import Model
from ..models.registry import model_class

# The module of each class. It is loaded only when a file names the class.
_CLASSES = {
    "Assessment": "assessment.result",
    "Batch": "batch.result",
    "Beta": "models.priors",
    "BiologicalProduction": "datapoor.biological_production",
    "Bootstrap": "analysis.uncertainty",
    "CatchOnly": "datapoor.catch_only",
    "CatchScenarios": "advice.scenarios",
    "Check": "models.checks",
    "Comparison": "assessment.comparison",
    "CrossCheck": "analysis.cross_check",
    "Dcac": "datapoor.dcac",
    "DescribedPrior": "models.bayesian.beliefs",
    "Diagnostics": "analysis.diagnostics",
    "Draws": "models.estimates",
    "Estimate": "datapoor.estimate",
    "Estimates": "models.estimates",
    "EstimatorBias": "datapoor.bias",
    "Evaluation": "evaluation.result",
    "EvidenceTable": "analysis.evidence",
    "Fit": "models.fit",
    "GammaPrecision": "models.priors",
    "Hindcast": "analysis.retrospective",
    "History": "data.history",
    "HockeyStick": "advice.rules",
    "Index": "data.index",
    "KobeMatrix": "advice.catch_options",
    "LifeHistory": "datapoor.life_history",
    "Optimum": "models.checks",
    "Path": "models.estimates",
    "Prior": "models.priors",
    "Profile": "analysis.likelihood_profile",
    "Projection": "advice.projection",
    "RebuildingLimit": "advice.catch_options",
    "ReferencePoints": "reference_points",
    "Residuals": "models.residuals",
    "Retrospective": "analysis.retrospective",
    "Sensitivity": "assessment.sensitivity",
    "Status": "reference_points",
    "TimedSeries": "data.timed",
    "ValueOfInformation": "advice.information",
    "YieldCurve": "datapoor.one_year",
}
# A model, and the solution that it declares, go by the model's method.
_MODEL, _SOLUTION = "model ", "solution of "
_ARRAY_TYPES = {"f": "<f8", "i": "<i8", "u": "<i8", "b": "|b1"}


def encoded(value: object) -> Any:
    return _Encoder().encode(value)


def decoded(data: object, format_version: int) -> Any:
    return _Decoder(format_version).decode(data)


def _class_called(name: str) -> Any:
    if name.startswith(_MODEL):
        return model_class(name.removeprefix(_MODEL))
    if name.startswith(_SOLUTION):
        return model_class(name.removeprefix(_SOLUTION)).traits.solution
    if name not in _CLASSES:
        raise DataError(f"It holds a {printable(name)}, which this version does not know. Upgrade surplusfit.")
    return getattr(import_module(f"..{_CLASSES[name]}", __package__), name)


def _text(data: bytes) -> str:
    return base64.b64encode(data).decode()


class _Encoder:
    """An object that is met again is stored as its number, so that a report's one fit stays one."""

    def __init__(self) -> None:
        self._numbers: dict[int, int] = {}
        self._solutions: dict[type | None, str] = {}

    def encode(self, value: Any) -> Any:
        if isinstance(value, Message):
            return {
                "message": str(value),
                "key": value.key,
                "kind": str(value.kind),
                "values": self.encode(value.values),
            }
        if isinstance(value, ByConvention):
            return None  # as a model takes a threshold that was not given
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float) and not math.isfinite(value):
            return {"float": str(value)}
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, list):
            return [self.encode(item) for item in value]
        if isinstance(value, tuple):
            return {"tuple": [self.encode(item) for item in value]}
        if isinstance(value, bytes):
            return {"bytes": _text(value)}
        if isinstance(value, np.ndarray) and value.dtype.kind in _ARRAY_TYPES:
            kind = _ARRAY_TYPES[value.dtype.kind]
            return {"array": _text(value.astype(kind).tobytes()), "type": kind, "shape": list(value.shape)}
        if type(value) in (dict, FrozenMap):
            tag = "dict" if isinstance(value, dict) else "frozen"
            return {tag: {key: self.encode(item) for key, item in value.items()}}
        return self._object(value)

    def _object(self, value: Any) -> Any:
        if id(value) in self._numbers:
            return {"same_as": self._numbers[id(value)]}
        name = self._name(value)
        fields = {field.name: self.encode(getattr(value, field.name)) for field in dataclasses.fields(value)}
        self._numbers[id(value)] = len(self._numbers)
        return {"class": name, "fields": fields}

    def _name(self, value: object) -> str:
        kind = type(value)
        if isinstance(value, Model):
            self._solutions[value.traits.solution] = _SOLUTION + value.method
            name = _MODEL + value.method
        else:
            name = self._solutions.get(kind, kind.__name__)
        if (name != kind.__name__ or name in _CLASSES) and _class_called(name) is kind:
            return name
        raise DataError(f"A {kind.__name__} cannot be saved. save takes a result, a model or a history.")


class _Decoder:
    def __init__(self, format_version: int) -> None:
        self._format_version = format_version
        self._objects: list[object] = []

    def decode(self, data: Any) -> Any:
        match data:
            case list():
                return [self.decode(item) for item in data]
            case {"float": text}:
                return float(text)
            case {"message": str(text), "key": str(key), "kind": kind, "values": values}:
                return Message(text, key, self.decode(values), Kind(kind))
            case {"tuple": items}:
                return tuple(self.decode(items))
            case {"bytes": text}:
                return base64.b64decode(text)
            case {"array": text, "type": kind, "shape": shape} if kind in _ARRAY_TYPES.values():
                return np.frombuffer(base64.b64decode(text), kind).reshape(shape).copy()
            case {"dict": entries}:
                return self._entries(entries)
            case {"frozen": entries}:
                return FrozenMap(self._entries(entries))
            case {"same_as": number}:
                return self._objects[number]
            case {"class": name, "fields": fields}:
                return self._object(_class_called(name), self._entries(fields))
            case dict():
                raise ValueError("an object with no known tag")
        return data

    def _entries(self, entries: Mapping[str, object]) -> dict[str, object]:
        return {key: self.decode(item) for key, item in entries.items()}

    def _object(self, kind: Any, fields: Mapping[str, object]) -> object:
        if unknown := fields.keys() - {field.name for field in dataclasses.fields(kind)}:
            raise DataError(
                f"Its {kind.__name__} has {printable(listed(sorted(unknown)))}, which this version does not know. "
                "Upgrade surplusfit."
            )
        if issubclass(kind, Stored):
            fields = kind.upgraded(fields)
        if issubclass(kind, Model) and self._format_version == 1:
            fields = _without_conventional_thresholds(fields)
        arguments = {field.name for field in dataclasses.fields(kind) if field.init}
        self._objects.append(kind(**{name: value for name, value in fields.items() if name in arguments}))
        return self._objects[-1]


def _without_conventional_thresholds(fields: Mapping[str, Any]) -> Mapping[str, Any]:
    """Version 1 did not say which thresholds the user gave. One that equals its convention's own was not given."""
    convention = CONVENTIONS[fields["convention"]]
    not_given = {name: None for name in THRESHOLDS if fields[name] == getattr(convention, name)}
    return {**fields, **not_given}
