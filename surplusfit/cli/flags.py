"""The flags of the declared settings: how each form of value is written on the command line, and read from it."""

import inspect
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, NamedTuple

from ..assessment.declaration import Form, Setting, Topic
from ..assessment.settings import FLAT
from ..jobs.flat import Flat, given, tidied
from ..jobs.syntax import has_entries, value_of
from ..messages.spelling import flag_for
from .options import option

PANELS = {
    Topic.GENERAL: None,
    Topic.DATA: "Reading the data",
    Topic.MODEL: "The model",
    Topic.ADVICE: "Advice",
    Topic.LIFE_HISTORY: "Life history",
    Topic.DATA_POOR: "Surveys and the data-poor methods",
    Topic.INTERVALS: "Intervals",
    Topic.EVALUATION: "The closed loop",
    Topic.STRESSES: "Stresses",
}


class _Syntax(NamedTuple):
    metavar: str
    hint: str = ""
    type: type = str


_REPEAT = "Repeat it for several."
_SYNTAX = {
    Form.NUMBER: _Syntax("X", type=float),
    Form.WHOLE: _Syntax("N", type=int),
    Form.NUMBERS: _Syntax("X", _REPEAT),
    Form.TEXT: _Syntax("TEXT"),
    Form.PATH: _Syntax("FILE"),
    Form.KEYWORD: _Syntax("NAME"),
    Form.KEYWORD_OR_NUMBER: _Syntax("X"),
    Form.COLUMN: _Syntax("NAME"),
    Form.COLUMNS: _Syntax("NAME", _REPEAT),
    Form.SERIES: _Syntax("NAME", _REPEAT),
    Form.WORDS: _Syntax("NAME=WORD", _REPEAT),
    Form.PRIORS: _Syntax("PRIOR", "Write r=0.2:0.8, r=0.4~0.3, r=median:0.4,log_sd:0.3 or m=off."),
    Form.RULE: _Syntax("RULE", "Or write your own, as in zero_at:0.3,percentile:35."),
    Form.SCENARIOS: _Syntax("NAME=HOW", "Write low=f:0.1 or quota=catch:900."),
    Form.VALUES: _Syntax("NAME=X", "Write r=0.4."),
    Form.RANGES: _Syntax("RANGE", "Write K=1000:50000."),
    Form.WEIGHTS: _Syntax("HOW", "Or write INDEX=WEIGHT for each."),
    Form.RATES: _Syntax("RATE", "Write 0.02, or SERIES=0.02 for each."),
    Form.TIMINGS: _Syntax("WHEN", "Or write INDEX=WHEN for each."),
    Form.BY_YEAR: _Syntax("X", "Write YEAR=VALUE for each year."),
    Form.STATUSES: _Syntax("STATUS", "Write 1975:depletion=0.7:1 or 2005:b_over_b_msy=0.4."),
}


class Flags:
    """The flags of some settings. A command's parameter that is annotated with this gets their values, flat.

    ``help`` gives other words for a setting that means something of its own in this command.
    """

    def __init__(
        self,
        *names: str,
        help: Mapping[str, str] | None = None,
        without: Iterable[str] = (),
        declared: Mapping[str, Setting] = FLAT,
    ) -> None:
        self._declared = declared
        self._settings = [declared[name] for name in dict.fromkeys(names) if name not in without]
        self._help = help or {}

    def parameters(self) -> list[inspect.Parameter]:
        """Give a parameter for each flag, as Typer takes them. A switch is false unless it is given."""
        return [
            inspect.Parameter(
                setting.name,
                inspect.Parameter.KEYWORD_ONLY,
                default=False if setting.form is Form.SWITCH else None,
                annotation=self._annotation(setting),
            )
            for setting in self._settings
        ]

    def _annotation(self, setting: Setting) -> Any:
        flag, panel = flag_for(setting.name), PANELS[setting.topic]
        text = self._help.get(setting.name) or setting.described()
        if setting.form is Form.SWITCH:
            if setting.default:
                flag, text = flag_for(f"no_{setting.name}"), f"Do not {text[0].lower()}{text[1:]}"
            return Annotated[bool, option(text, flag, panel=panel)]
        syntax = _SYNTAX[setting.form]
        text = f"{text} {syntax.hint}".strip()
        taken: Any = list[str] if has_entries(setting.form) else syntax.type
        return Annotated[taken | None, option(text, flag, panel=panel, metavar=syntax.metavar)]

    def take_from(self, arguments: dict[str, Any]) -> Flat:
        """Remove these flags from the arguments of a command, and give the settings that the user set."""
        written = given({setting.name: arguments.pop(setting.name) for setting in self._settings})
        return tidied({name: _value_of(self._declared[name], words) for name, words in written.items()}, self._declared)


def _value_of(setting: Setting, words: Any) -> Any:
    if setting.form is Form.SWITCH:
        return not setting.default
    return value_of(setting.form, flag_for(setting.name), words)
