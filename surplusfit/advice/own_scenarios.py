"""The scenarios that a user adds to the table: a catch, an F, or another rule."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeAlias

from .._values import non_negative_number
from ..errors import DataError, brief
from ..models.dynamics import MAX_F
from .futures import Futures
from .index_procedures import INDEX_RULES
from .rule_catch import catch_at_f, plain_catch
from .rules import HockeyStick, changed_rule

OwnScenarios: TypeAlias = Mapping[str, HockeyStick | Mapping[str, float]]
USUAL_ROWS = ("same_catch", "same_f", "f_msy", "no_fishing", "f_down_25", "f_up_25", "hockey_stick", "ices")
_TAKEN = (*USUAL_ROWS, *INDEX_RULES, "advice", "own_rule", "precautionary")
_MOST_SCENARIOS = 50


def own_scenarios(given: OwnScenarios | None, rule: HockeyStick) -> dict[str, Callable[[Futures], float]]:
    """Check the scenarios, and give the function that finds each one's catch."""
    if not isinstance(given, Mapping | None) or len(given or ()) > _MOST_SCENARIOS:
        raise DataError(f'scenarios must map at most {_MOST_SCENARIOS} names to scenarios, as {{"Low": {{"f": 0.1}}}}.')
    found = {}
    for name, scenario in (given or {}).items():
        if not isinstance(name, str) or not name.strip() or name in _TAKEN:
            raise DataError(f"A scenario cannot be called {brief(name)}. Give it a name of its own.")
        try:
            found[name] = _checked(scenario, rule)
        except DataError as error:
            raise DataError(f"The scenario {name}: {error}") from None
    return found


def _checked(scenario: HockeyStick | Mapping[str, float], rule: HockeyStick) -> Callable[[Futures], float]:
    if isinstance(scenario, HockeyStick):
        return partial(plain_catch, rule=scenario)
    if not isinstance(scenario, Mapping) or not scenario or (len(scenario) > 1 and scenario.keys() & {"catch", "f"}):
        raise DataError("give a catch, or an f, or changes to the rule such as its percentile.")
    if "catch" in scenario:
        catch = non_negative_number("catch", scenario["catch"])
        return lambda futures: catch
    if "f" in scenario:
        f = non_negative_number("f", scenario["f"])
        if f > MAX_F:
            raise DataError(f"f is a rate per year, such as 0.2, and at most {MAX_F:g}.")
        return partial(catch_at_f, f=f)
    return partial(plain_catch, rule=changed_rule(rule, scenario))
