"""The warnings on what a posterior says of the stock: its scale, its growth, and the width of its status."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..._results import Row
from ..._values import Z95, medians, quantiles, tails
from ...messages import message
from ...messages.phrases import sentences
from ...reference_points import LABELS
from ...resilience import RESILIENCE, resilience_class
from ..checks import Check, caution, initial_biomass, interval_width
from ..estimates import STATES, Draws, Estimates, drawn_quantities
from ..evidence_names import SURVEY
from ..priors import GROWTH
from ..remedies import Remedy
from .evidence import mostly_prior
from .learnt import FROM_MORTALITY, FROM_SPECIES, specifies_growth
from .presets import JABBA
from .setup import Setup

# Bmsy over the highest biomass, and MSY over the highest catch. Our own choice: beyond it, the stock has not reached
# half of the reference point in any year.
_FURTHEST_BEYOND_DATA = 2.0
_MOST_DEPLETION = 2.0  # B/K. Our own choice: only process error can take a stock there
_MOST_YEARS_ABOVE_BIOMASS = 2  # since the error of a survey can put it below the catch now and then
_FAR_BELOW_SUGGESTED = 2.0  # as a factor on Fmsy; our own choice
# Fmsy/M over 74 assessed stocks, with F as a share of the opening biomass: its median, and the SD of its log.
# The prior's factor from M differs, since it was learnt as one of several factors on Fmsy.
_F_MSY_OVER_M, _F_MSY_OVER_M_SD = 0.73, 0.5


def starts_below_k(setup: Setup, posterior: Draws) -> Check:
    """Check that the stock does not start far above K."""
    initial_depletion = float(medians(posterior.values["B0"] / posterior.values["K"]))
    is_given = Remedy.START in setup.outline.remedies_used
    key = "fit_checks.check_given_start" if is_given else "bayesian.give_initial_depletion"
    return initial_biomass(initial_depletion, lambda: message(key))


def stays_near_k(setup: Setup, posterior: Draws) -> Check:
    """Check that the median biomass is never far above K. The first year has a check of its own."""
    assert posterior.path is not None
    later = medians(posterior.path.biomass[:, 1:] / posterior.values["K"][:, None])
    highest, year = float(later.max()), int(setup.outline.history.years[0] + 1 + later.argmax())

    def advice() -> str:
        return message("bayesian.far_above_k", ratio=highest, year=year)

    return caution("biomass_near_k", highest <= _MOST_DEPLETION, advice, highest, _MOST_DEPLETION)


def reference_points_in_range(setup: Setup, estimates: Estimates) -> Check:
    """Check that neither Bmsy nor MSY is far beyond all that the stock has shown.

    The biomass is the fitted one of all years, because a survey may cover only the years after a collapse.
    """
    over_biomass = 1 / float(np.max(estimates.series["b_over_b_msy"]))
    over_catch = estimates.values["msy"] / setup.catch_scale

    def advice() -> str:
        parts = []
        if over_biomass > _FURTHEST_BEYOND_DATA:
            parts.append(message("bayesian.b_msy_beyond_data", ratio=over_biomass))
        if over_catch > _FURTHEST_BEYOND_DATA:
            parts.append(message("bayesian.msy_beyond_data", ratio=over_catch))
        is_absolute = SURVEY in setup.pieces
        remedy = message("bayesian.is_biomass_exploitable" if is_absolute else "bayesian.check_priors_of_scale")
        return sentences(*parts, message("bayesian.extrapolation"), remedy)

    furthest = max(over_biomass, over_catch)
    is_in_range = furthest <= _FURTHEST_BEYOND_DATA
    return caution("reference_points_in_range", is_in_range, advice, furthest, _FURTHEST_BEYOND_DATA)


def catch_within_biomass(setup: Setup) -> list[Check]:
    """Check that the catches are not often above an absolute biomass, as they can be above the spawning biomass."""
    catch = setup.outline.history.catch
    surveys = [series for series in setup.abundance if series.piece == SURVEY]
    if not surveys:
        return []
    by_series = [catch[one.rows] > np.exp(one.logs - setup.belief_about(one.q)[0]) for one in surveys]
    above = max(by_series, key=np.sum)
    years = int(above.sum())
    most = (
        min(_MOST_YEARS_ABOVE_BIOMASS, len(above) // 2) if setup.further.measures_scale else _MOST_YEARS_ABOVE_BIOMASS
    )

    def advice() -> str:
        return sentences(
            message("bayesian.catch_above_biomass", count=years), message("bayesian.is_biomass_exploitable")
        )

    return [caution("catch_within_biomass", years <= most, advice, years, most)]


def growth_mostly_prior(setup: Setup, compared: Sequence[Row], options: Row) -> Check:
    """Check that the indices have narrowed or moved Fmsy and Bmsy. ``options`` are the model's settings."""
    unmoved = mostly_prior([row for row in compared if row["quantity"] in ("f_msy", "b_msy")])

    def advice() -> str:
        names = [LABELS[name] for name in unmoved]
        parts = [message("bayesian.growth_mostly_prior", names=names, count=len(names))]
        if not _scale_is_given(setup, options):
            parts.append(message("bayesian.do_not_quote_biomass"))
        if "f_msy" in unmoved and (missing := _missing_knowledge_of_growth(setup, options)):
            parts.append(message(missing))
        return sentences(*parts)

    return caution("growth_mostly_prior", not unmoved, advice)


def slow_growth(setup: Setup, estimates: Estimates, options: Row) -> list[Check]:
    """Question an Fmsy that is far below what M or the resilience suggests, or else the prior for all species.

    Over all stocks low estimates are centred on the truth, but for a fast species they are far too low.
    """
    if setup.preset.is_frozen or specifies_growth({*setup.held, *(options["priors"] or ())}):
        return []
    f_msy, printed = estimates.values["f_msy"], setup.beliefs.printed
    from_species = [printed[name].median for name in FROM_SPECIES if name in printed]
    suggested = min(from_species, default=printed["f_msy"].median)
    least = suggested / _FAR_BELOW_SUGGESTED
    if f_msy >= least:
        return []
    if from_species:
        advice = message("bayesian.slower_than_species", f_msy=f_msy, suggested=suggested)
    else:
        advice = message("bayesian.slow_growth", f_msy=f_msy, natural_mortality=f_msy / _F_MSY_OVER_M)
    return [caution("slow_growth", False, advice, f_msy, least)]


def _scale_is_given(setup: Setup, options: Row) -> bool:
    """Say whether a biomass or a catchability is fixed or has the user's prior, or there is a survey."""
    given = {*setup.held, *(options["priors"] or ())}
    return SURVEY in setup.pieces or not given.isdisjoint({"K", "B0", *setup.outline.names_of("q")})


def _missing_knowledge_of_growth(setup: Setup, options: Row) -> str:
    """Give the key of the sentence that asks for what the model could still use, or empty text if there is nothing."""
    has_own_prior = not GROWTH.isdisjoint(options["priors"] or ())
    if has_own_prior:
        return ""
    needs_resilience = options["resilience"] is None
    needs_mortality = FROM_MORTALITY not in setup.beliefs.printed and setup.preset is not JABBA  # which does not use M
    if needs_mortality:
        return "bayesian.give_mortality_or_resilience" if needs_resilience else "bayesian.give_mortality"
    return "bayesian.give_resilience" if needs_resilience else ""


def resilience_and_mortality(resilience: str | None, natural_mortality: float | None) -> list[Check]:
    """Check that a class of resilience and M imply about the same Fmsy, where both are given.

    The value is the distance between the two in standard deviations of their difference, in logs.
    """
    if resilience is None or natural_mortality is None:
        return []
    name = resilience_class(resilience)
    low, high = (r / 2 for r in RESILIENCE[name])  # the classes give Schaefer's r
    sd_of_class = math.log(high / low) / (2 * Z95)
    from_mortality = _F_MSY_OVER_M * natural_mortality
    difference = math.log(from_mortality / math.sqrt(low * high))
    distance = abs(difference) / math.hypot(sd_of_class, _F_MSY_OVER_M_SD)

    def advice() -> str:
        return message(
            "bayesian.resilience_against_mortality",
            resilience=message(f"choices.{name}"),
            low=low,
            high=high,
            natural_mortality=natural_mortality,
            f_msy=from_mortality,
        )

    return [caution("resilience_and_mortality", distance <= Z95, advice, distance, Z95)]


def width_of_status(posterior: Draws) -> Check:
    """Check that the 95% intervals of the status are not too wide."""
    drawn = drawn_quantities(posterior)
    limits = {name: quantiles(drawn[name], tails(0.95)) for name in STATES}
    # After a closure F is zero in every draw.
    return interval_width({name: float(upper / lower) for name, (lower, upper) in limits.items() if lower > 0})
