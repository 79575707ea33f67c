"""The modules that the pickles of earlier releases name, and that have since moved or gone.

A class whose attributes have changed mends them itself, in ``Stored.upgraded``.
"""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each module that has gone, with the one that holds its public classes now. Its private ones become relics.
_GONE = {
    "_assessment_result": "assessment.result",
    "history": "data.history",
    "index": "data.index",
    "timed": "data.timed",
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
            if home is None:
                return _Relic
            return getattr(_module(home), name, None) or getattr(sys.modules[__package__], name)

        vars(module)["__getattr__"] = find


def serve_gone_modules() -> None:
    sys.meta_path.append(_GoneModules())
