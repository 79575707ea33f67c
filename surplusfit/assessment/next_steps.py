"""What the user could do where the data give no base case, or leave the stock's state open."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..advice.index_procedures import index_rule_catches
from ..data.history import History
from ..datapoor import LifeHistory
from ..messages import message
from ..messages.phrases import with_unit
from ..models.registry import options_of
from ..models.remedies import Remedy, remedies_used
from .candidates import Candidate
from .options import ModelChoice


def ways_to_narrow(history: History, found: Sequence[Candidate], choice: ModelChoice) -> Iterator[str]:
    """Say what would settle a stock that the data leave open."""
    options = choice.options
    if choice.method and not {"resilience", "initial_depletion"} <= options_of(choice.method):
        yield message("next_steps.other_method")
    else:
        used = remedies_used(options, has_fixed_shape=False, indices=len(history.abundance))
        used = used.union(*(one.model.outline.remedies_used for one in found if one.model and one.may_be_base_case))
        if Remedy.GROWTH not in used:
            yield message("next_steps.resilience")
        if Remedy.START not in used:
            yield message("next_steps.initial_depletion", year=history.years[0])
    yield message("next_steps.more_years" if history.abundance else "next_steps.index_too")


def ways_to_a_fit(history: History, found: Sequence[Candidate], choice: ModelChoice) -> Iterator[str]:
    """Say what might give a reliable base case."""
    if history.abundance:
        ruled_out = [one for one in found if one.reliable and not one.may_be_base_case and one.traits.least_squares]
        if ruled_out:
            was_tried = any(one.may_be_base_case and one.method == ruled_out[0].method for one in found)
            key = "next_steps.free_choice" if was_tried else "next_steps.free_choice_of_method"
            yield message(key, method=ruled_out[0].traits.title)
        yield from ways_to_narrow(history, found, choice)
    else:
        has_preset = "preset" in choice.options or "preset" in choice.facts
        yield message("next_steps.add_index_under_preset" if has_preset else "next_steps.add_index")
    untried = {candidate.method: candidate.traits for candidate in found if candidate.method != choice.method}
    yield from filter(None, (traits.next_step for traits in untried.values()))


def fallback_rules(history: History, life: LifeHistory | None) -> Iterator[str]:
    """Give the catches of ICES's rules for an index, where no model is accepted."""
    catches = [
        message("procedures.rule_and_catch", rule=rule, catch=with_unit(catch, history.catch_unit))
        for rule, catch in index_rule_catches(history, life).items()
    ]
    if catches:
        yield message("procedures.fallback", catches=catches)
