"""The names and layouts in the pickles of earlier releases.

A pickle names the module of each class in it, and holds each object's attributes. The modules that have
gone are served from here, and :func:`upgraded` turns old attributes into today's.
"""

from __future__ import annotations

import sys
from collections.abc import Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each module that has gone, with the one that holds its public classes now. Its private ones become relics.
_GONE = {
    "_assessment_result": "assessment.result",
    "analysis.catch_options": "advice.catch_options",
    "analysis.projection": "advice.projection",
    "models.equilibrium": "models.regression.equilibrium",
    "models.observation_error": "models.observation.model",
    "models.process_error": "models.regression.process_error",
    "models.total_mortality": "models.regression.total_mortality",
    "models._laplace": None,
    "models._laplace_kernel": None,
    "models._objective_kernel": None,
    "models._observation_fit": None,
    "models._observation_problem": None,
    "models._state_space_fit": None,
    "models._state_space_residuals": None,
}


class _Relic:
    """Takes the place of a private class that has gone, and keeps its attributes or a tuple's items."""

    items: tuple[Any, ...]

    def __new__(cls, *items: Any) -> _Relic:
        relic = super().__new__(cls)
        relic.items = items
        return relic


def _module(name: str) -> Any:
    return import_module(f"{__package__}.{name}")


class _GoneModules:
    """The import system asks this finder last, for a module that no file provides."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, inner = name.partition(".")
        return ModuleSpec(name, self) if package == __package__ and inner in _GONE else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """An ordinary empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        home = _GONE[module.__name__.partition(".")[2]]

        def find(name: str) -> Any:
            if name.startswith("_"):
                raise AttributeError(name)
            return getattr(_module(home), name) if home else _Relic

        vars(module)["__getattr__"] = find


def serve_gone_modules() -> None:
    sys.meta_path.append(_GoneModules())


def upgraded(class_name: str, state: Mapping[str, Any]) -> Mapping[str, Any]:
    """An unpickled object's attributes, in today's layout."""
    if class_name == "Fit" and "_values" in state:
        return {**state, "_estimates": _estimates_of_version_1(state)}
    if class_name == "Assessment" and "best_fit" not in state:
        return {**state, "best_fit": state["headline"]}
    return state


def _estimates_of_version_1(fit: Mapping[str, Any]) -> Any:
    solution, residuals = fit["_state"], None
    if fit["_find_residuals"].func is tuple:
        residuals = fit["_find_residuals"]()
    if hasattr(solution, "theta"):
        solution = _module("models.observation.fitting").Solution(solution.theta, solution.parameters)
    elif hasattr(solution, "point"):
        free, _value, _gradient, states = solution.point.items
        solution = _module("models.state_space.fitting").Solution(
            free, states, solution.covariance, solution.log_errors, fit["priors"]
        )
    return _module("models.estimates").Estimates(
        values=fit["_values"],
        log_errors=fit["_log_errors"],
        checks=fit["_own_checks"],
        residuals=residuals,
        path=fit["_path"],
        columns=fit["_more_columns"],
        level=0.95 if fit["_more_columns"] else None,
        optima=fit["_optima"],
        solution=solution,
    )
