"""The flags of the declared settings: how each form of value is written on the command line, and read from it."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Annotated, Any, NamedTuple

from .._written import named_numbers, number, prior_or_off, statuses, two_numbers
from ..assessment.declaration import Form, Setting, Topic
from ..assessment.settings import FLAT
from ..errors import DataError
from ..jobs.flat import Flat, given, tidied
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


def _timing(flag: str, text: str) -> float | str:
    return text if text == "mean" else number(flag, text)


def _keyword_or_number(flag: str, text: str) -> float | str:
    return text if not text or text[0].isalpha() else number(flag, text)


def _rule(flag: str, text: str) -> str | dict[str, float]:
    return named_numbers(flag, text) if ":" in text else text


def _as_written(flag: str, value: Any) -> Any:
    return value


_Reader = Callable[[str, Any], Any]  # from a flag and what Typer made of its words, to the setting's value


def _by_name(form: str, each: _Reader, one: _Reader | None, flag: str, texts: list[str]) -> Any:
    """Read a flag that is repeated as NAME=VALUE. With a reader for ``one``, it may also be given once for all."""
    if one and len(texts) == 1 and "=" not in texts[0]:
        return one(flag, texts[0])
    found = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name or name in found:
            raise DataError(f'{flag} takes {form}, each name once, and got "{text}".')
        found[name] = each(flag, value)
    return found


class _Syntax(NamedTuple):
    type: Any
    metavar: str
    hint: str = ""
    read: _Reader = _as_written


def _pairs(metavar: str, form: str, hint: str, each: _Reader, one: _Reader | None = None) -> _Syntax:
    return _Syntax(list[str], metavar, hint, partial(_by_name, form, each, one))


_REPEAT = "Repeat it for several."
_SYNTAX = {
    Form.NUMBER: _Syntax(float, "X"),
    Form.WHOLE: _Syntax(int, "N"),
    Form.NUMBERS: _Syntax(list[float], "X", _REPEAT),
    Form.TEXT: _Syntax(str, "TEXT"),
    Form.PATH: _Syntax(str, "FILE"),
    Form.KEYWORD: _Syntax(str, "NAME"),
    Form.KEYWORD_OR_NUMBER: _Syntax(str, "X", read=_keyword_or_number),
    Form.COLUMN: _Syntax(str, "NAME"),
    Form.COLUMNS: _Syntax(list[str], "NAME", _REPEAT),
    Form.SERIES: _Syntax(list[str], "NAME", _REPEAT),
    Form.WORDS: _pairs("NAME=WORD", "NAME=WORD", _REPEAT, _as_written),
    Form.PRIORS: _pairs(
        "PRIOR", "NAME=LOW:HIGH", "Write r=0.2:0.8, r=0.4~0.3, r=median:0.4,log_sd:0.3 or m=off.", prior_or_off
    ),
    Form.RULE: _Syntax(str, "RULE", "Or write your own, as in zero_at:0.3,percentile:35.", _rule),
    Form.SCENARIOS: _pairs("NAME=HOW", "NAME=KEY:NUMBER", "Write low=f:0.1 or quota=catch:900.", named_numbers),
    Form.VALUES: _pairs("NAME=X", "NAME=VALUE", "Write r=0.4.", number),
    Form.RANGES: _pairs("RANGE", "NAME=LOW:HIGH", "Write K=1000:50000.", two_numbers),
    Form.WEIGHTS: _pairs("HOW", "INDEX=WEIGHT", "Or write INDEX=WEIGHT for each.", number, _as_written),
    Form.RATES: _pairs("RATE", "SERIES=RATE", "Write 0.02, or SERIES=0.02 for each.", number, number),
    Form.TIMINGS: _pairs("WHEN", "INDEX=WHEN", "Or write INDEX=WHEN for each.", _timing, _timing),
    Form.BY_YEAR: _pairs("X", "YEAR=VALUE", "Write YEAR=VALUE for each year.", number, number),
    Form.STATUSES: _Syntax(list[str], "STATUS", "Write 1975:depletion=0.7:1 or 2005:b_over_b_msy=0.4.", statuses),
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
        return Annotated[syntax.type | None, option(text, flag, panel=panel, metavar=syntax.metavar)]

    def take_from(self, arguments: dict[str, Any]) -> Flat:
        """Remove these flags from the arguments of a command, and give the settings that the user set."""
        written = given({setting.name: arguments.pop(setting.name) for setting in self._settings})
        return tidied({name: _value_of(self._declared[name], words) for name, words in written.items()}, self._declared)


def _value_of(setting: Setting, words: Any) -> Any:
    if setting.form is Form.SWITCH:
        return not setting.default
    return _SYNTAX[setting.form].read(flag_for(setting.name), words)
