"""The models by the names that the command line and ``assess`` use, in the order in which they are shown."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import fields
from importlib import import_module

from .._formatting import listed
from .._values import Keywords, choice
from ..data.history import History
from ..errors import DataError
from .model import Model

# What ``fit`` uses unless told otherwise, and what ``assess`` checks options against.
DEFAULT_METHOD = "observation"

# Named, not imported, so that one method does not load the libraries of the others.
_MODELS: dict[str, str | type[Model]] = {
    "bayesian": "bayesian.model:BayesianModel",
    "observation": "observation.model:ObservationErrorModel",
    "state-space": "state_space.model:StateSpaceModel",
    "process": "regression.process_error:ProcessErrorModel",
    "equilibrium": "regression.equilibrium:EquilibriumModel",
    "total-mortality": "regression.total_mortality:TotalMortalityModel",
}
# The methods whose fits give another its starting values.
_STARTED_FROM = {"state-space": ("observation",)}


def register(model: type[Model]) -> None:
    """Add a model that is defined outside the package."""
    if model.method in _MODELS:
        raise DataError(f"There is a method called {model.method} already.")
    _MODELS[model.method] = model


def methods() -> list[str]:
    return list(_MODELS)


def methods_started_from(method: str | None) -> tuple[str, ...]:
    """Give the other methods whose kernels one fit by this method needs, without loading any model."""
    return _STARTED_FROM.get(method or "", ())


def methods_of_assess(slow_models: bool) -> list[str]:
    """Name the methods with kernels that any assessment needs, whatever its base case, without loading them."""
    return ["observation", "state-space"] if slow_models else ["observation"]


def model_class(method: str) -> type[Model]:
    entry = _MODELS[choice("method", method, _MODELS)]
    if not isinstance(entry, str):
        return entry
    module, name = entry.split(":")
    found: type[Model] = getattr(import_module(f"{__package__}.{module}"), name)
    return found


def options_of(method: str) -> set[str]:
    return {field.name for field in fields(model_class(method)) if not field.name.startswith("_")} - {"history"}


def refuse_foreign(method: str, options: Keywords) -> None:
    known = options_of(method)
    if foreign := [name.replace("_", " ") for name in options if name not in known]:
        raise DataError(f"The {method} method has no {listed(foreign)}. Leave that out, or choose another method.")


def method_for(options: Keywords) -> str:
    """Choose the default method, or else the first possible base case that has the options which it lacks."""
    if foreign := options.keys() - options_of(DEFAULT_METHOD):
        for method in methods():
            if foreign <= options_of(method) and model_class(method).traits.rank is not None:
                return method
    return DEFAULT_METHOD


def configure(method: str, history: History, options: Keywords) -> Model:
    """Make a model with these options, none of which may be foreign to it."""
    refuse_foreign(method, options)
    return model_class(method)(history, **options)


def folder_of(method: str) -> str:
    """Give the folder of a method's model, without loading it. A model from outside the package has none."""
    entry = _MODELS[method]
    return entry.partition(".")[0] if isinstance(entry, str) else ""


def compile_kernels(names: Iterable[str]) -> None:
    for name in names:
        compile_own = model_class(name).traits.compile_kernels
        if compile_own:
            compile_own()
