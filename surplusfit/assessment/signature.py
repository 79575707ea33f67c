"""The signature and the docstring of ``assess``, made from the declared settings."""

from __future__ import annotations

import functools
import inspect
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import ParamSpec, TypeVar, get_type_hints

from ..advice.own_scenarios import OwnScenarios
from ..advice.rules import RuleLike
from ..data.history import History
from ..datapoor import LifeHistory
from ..io.formats.grid import Source
from ..models.model import Model
from ..models.priors import PriorLike
from .declaration import Setting
from .settings import OF_ASSESS, Settings

_P = ParamSpec("_P")
_R = TypeVar("_R")
# The types that the settings name without importing them.
_TYPES = {"RuleLike": RuleLike, "OwnScenarios": OwnScenarios, "LifeHistory": LifeHistory, "PriorLike": PriorLike}


@dataclass(frozen=True)
class Arguments(Settings):
    """All the arguments of ``assess``: the settings, the data, and what is told of each step."""

    history: History | Model | Source
    progress: Callable[[str], None] | None = field(default=None, kw_only=True)


def taking(arguments: Callable[_P, Arguments]) -> Callable[[Callable[[Arguments], _R]], Callable[_P, _R]]:
    """Turn a function of one :class:`Arguments` into a function with that class's own signature.

    In its docstring, ``{settings}`` becomes an entry for each setting.
    """

    def decorate(function: Callable[[Arguments], _R]) -> Callable[_P, _R]:
        returned = inspect.signature(function).return_annotation
        signature = inspect.signature(arguments).replace(return_annotation=returned)

        @functools.wraps(function)
        def public(*args: _P.args, **kwargs: _P.kwargs) -> _R:
            try:
                signature.bind(*args, **kwargs)
            except TypeError as error:
                raise TypeError(f"{function.__name__}(): {error}") from None
            return function(arguments(*args, **kwargs))

        entries = "\n".join(_entry(setting, signature.parameters[name]) for name, setting in OF_ASSESS.items())
        public.__doc__ = inspect.cleandoc(function.__doc__ or "").replace("{settings}", entries)
        public.__annotations__ = get_type_hints(arguments, localns=_TYPES)
        public.__annotations__["return"] = get_type_hints(function)["return"]
        vars(public)["__signature__"] = signature
        return public

    return decorate


def _entry(setting: Setting, parameter: inspect.Parameter) -> str:
    text = textwrap.fill(
        setting.described(repr), 116, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False
    )
    return f"{setting.name} : {parameter.annotation}\n{text}"
