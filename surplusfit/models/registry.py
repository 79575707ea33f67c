"""The models by the names that the command line and ``assess`` use."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from importlib import import_module
from typing import Any

from .._results import listed
from .._values import choice
from ..errors import DataError
from ..history import History
from .model import Model

# Named, not imported, so that one method does not load the libraries of the others.
_MODELS = {
    "observation": ("observation_error", "ObservationErrorModel"),
    "process": ("process_error", "ProcessErrorModel"),
    "equilibrium": ("equilibrium", "EquilibriumModel"),
    "state-space": ("state_space", "StateSpaceModel"),
    "total-mortality": ("total_mortality", "TotalMortalityModel"),
}


def _model_class(method: str) -> Any:
    module, name = _MODELS[choice("method", method, _MODELS)]
    return getattr(import_module(f"{__package__}.{module}"), name)


def options_of(method: str) -> set[str]:
    return {field.name for field in fields(_model_class(method))} - {"history"}


def refuse_foreign(method: str, options: Mapping[str, Any]) -> None:
    if foreign := [name.replace("_", " ") for name in options if name not in options_of(method)]:
        raise DataError(f"The {method} method has no {listed(foreign)}. Leave that out, or choose another method.")


def configure(method: str, history: History, options: Mapping[str, Any]) -> Model:
    """A model with these options, none of which may be foreign to it."""
    refuse_foreign(method, options)
    model: Model = _model_class(method)(history, **options)
    return model
