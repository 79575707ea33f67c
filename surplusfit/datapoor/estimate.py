"""Every one-year estimator that applies to what the user knows, in one table."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from .._results import Row, TableResult, public_fields
from .._values import (
    FrozenMap,
    Values,
    generator,
    lognormal,
    non_negative,
    number,
    positive_number,
    tails,
    whole_number,
)
from ..errors import DataError
from ..messages import Message, message
from .estimators import CAPPED, GIVEN, Estimator, Known, applicable, evaluated
from .life_history import (
    PAULY_LIMITS,
    Z_MBP_LIGHT,
    LifeHistory,
    growth_with,
    least_capture_length,
    pauly_levels,
    total_mortality_from_length,
    warning_lights,
    z_limit,
)
from .one_year import staged_target
from .proxies import PROXIES

_CENTRAL_LEVELS = ("given", "middle")  # of M
_LIGHT_FISHING = 0.5  # our own choice of the F/Fmsy below which a fishery has room to develop


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimate(TableResult):
    """The result of :func:`estimate`.

    Its ``table`` has a row for each estimator, proxy for Fmsy and level of M. A stock below Bmsy yields its ``msy``
    only after it has rebuilt. The ``yield_now`` is never above the assumed Fmsy times the present biomass.

    Attributes
    ----------
    conservative_range : tuple of float or None
        The range of ``yield_now``, with its intervals, over the estimates that have no warning and that use the most
        careful proxy. It is None if every such estimate has a warning.
    conservative_basis : str
        That proxy, in words.
    msy_range : tuple of float or None
        The range of the MSYs of the same estimates.
    yield_at_f_msy, f_over_f_msy : float or None
        The present biomass times that proxy, and the catch over this yield.
    """

    inputs: Mapping[str, Any]
    conservative_range: tuple[float, float] | None
    conservative_basis: str
    staged_target: tuple[float, float] | None
    limits: Mapping[str, float]
    lights: tuple[Row, ...]
    further_inputs: tuple[str, ...]
    msy_range: tuple[float, float] | None = None
    yield_at_f_msy: float | None = None
    f_over_f_msy: float | None = None


def central_garcia_rows(result: Estimate) -> list[Row]:
    """Give Garcia's estimates that are defined, at the given or the middle M."""
    central = (row for row in result.rows if row["m_level"] in _CENTRAL_LEVELS)
    return [row for row in central if _is_garcia(row) and row["msy"] > 0]


def _is_garcia(row: Row) -> bool:
    return bool(row["estimator"].startswith("garcia"))


def estimate(
    *,
    biomass: float | None = None,
    catch: float | None = None,
    virgin_biomass: float | None = None,
    natural_mortality: float | None = None,
    total_mortality: float | None = None,
    life_history: LifeHistory | None = None,
    f_msy: float | None = None,
    f_msy_over_m: float | None = None,
    r: float | None = None,
    x: float | None = None,
    shape: float | None = None,
    biomass_cv: float = 0.0,
    catch_cv: float = 0.0,
    natural_mortality_cv: float = 0.0,
    draws: int = 10_000,
    level: float = 0.95,
    seed: int | None = None,
) -> Estimate:
    """Estimate MSY by every one-year estimator that the inputs allow, with a conservative range.

    A CV makes its input lognormal about the value that you give, and adds intervals.

    Parameters
    ----------
    biomass : float, optional
        The year's mean biomass of the sizes that are caught.
    catch : float, optional
        The year's catch, in the unit of the biomass.
    virgin_biomass : float, optional
        The unfished biomass.
    natural_mortality : float, optional
        M, per year. Without it, growth and temperature give a low, a middle and a high value.
    total_mortality : float, optional
        Total mortality Z, per year.
    life_history : LifeHistory, optional
        Growth and sizes, for F0.1, Fmax and the warning lights.
    f_msy : float, optional
        The assumed Fmsy, per year.
    f_msy_over_m : float, optional
        The ratio of Fmsy to M.
    r : float, optional
        The intrinsic rate of growth, which adds FMBP as a proxy for Fmsy.
    x : float, optional
        The factor in Gulland's estimator. The default is 0.5.
    shape : float, optional
        Adds a Pella-Tomlinson curve with this m.
    biomass_cv : float, default 0.0
        The CV of the biomass.
    catch_cv : float, default 0.0
        The CV of the catch.
    natural_mortality_cv : float, default 0.0
        The CV of M.
    draws : int, default 10000
        The number of Monte Carlo draws.
    level : float, default 0.95
        The level of the intervals.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    Estimate
        Each estimate, and the range to rely on.

    Examples
    --------
    >>> import surplusfit as sf
    >>> result = sf.datapoor.estimate(biomass=10_000, catch=1200, natural_mortality=0.2)
    >>> [round(value, -1) for value in result.conservative_range]
    [1340.0, 1430.0]
    """
    life = life_history or LifeHistory()
    given = Known(biomass, catch, virgin_biomass, natural_mortality, total_mortality)
    options = {"f_msy": f_msy, "f_msy_over_m": f_msy_over_m, "r": r, "x": x, "shape": shape}
    cvs = {"biomass_cv": biomass_cv, "catch_cv": catch_cv, "natural_mortality_cv": natural_mortality_cv}
    for name, value in {**public_fields(given), **options, **cvs}.items():
        if value is not None:
            check = non_negative if name == "catch" or name in cvs else positive_number
            check(name, number(name, value))
    notes: list[Message] = []
    known = _completed(given, life, notes)
    known, levels = _levels_of_m(known, life, notes)
    estimators = list(applicable(known, life, **options))
    _refuse_idle_inputs(known, estimators, {**options, **cvs})

    random, shares = generator(seed), tails(level)
    count, has_cv = whole_number("draws", draws, 100), any(cvs.values())
    on_biomass, on_catch, on_m = (lognormal(1.0, cv, count, random) for cv in cvs.values())
    factors = {"biomass": on_biomass, "virgin_biomass": on_biomass, "catch": on_catch, "natural_mortality": on_m}
    rows = list(_estimate_rows(estimators, known, levels, factors if has_cv else None, shares))
    if has_cv:
        notes.append(message("one_year.intervals", level=level))

    basis, careful = _most_careful(rows)
    without_warning = [row for row in careful if not row["note"]]
    conservative = _spanned(without_warning, "yield_now", "yield_now_lower", "yield_now_upper")
    yield_at_f_msy = _yield_at_f_msy(careful, known.biomass)
    f_over_f_msy = known.catch / yield_at_f_msy if yield_at_f_msy and known.catch is not None else None

    limits = _limits(life, max(mortality or 0 for mortality in levels.values()))
    assumed_f_msy = f_msy or (known.natural_mortality or 0) * (f_msy_over_m or 1)
    lights = _lights(known, life, r or 2 * assumed_f_msy, limits)
    if r is None and any(row["light"] == Z_MBP_LIGHT for row in lights):
        notes.append(message("one_year.r_for_z_mbp"))
    lightly_fished = known.biomass is None or (f_over_f_msy is not None and f_over_f_msy < _LIGHT_FISHING)
    may_develop = lightly_fished and not any(row["lit"] for row in lights)
    return Estimate(
        _rows=tuple(rows),
        notes=(*notes, *_assumptions(rows)),
        inputs=FrozenMap({**public_fields(known), **public_fields(life), **options, **cvs}),
        conservative_range=conservative,
        conservative_basis=basis,
        staged_target=_first_stage(conservative[0], known.catch) if conservative and may_develop else None,
        msy_range=_spanned(without_warning, "msy", "lower", "upper"),
        yield_at_f_msy=yield_at_f_msy,
        f_over_f_msy=f_over_f_msy,
        limits=FrozenMap(limits),
        lights=tuple(lights),
        further_inputs=tuple(_further_inputs(known, life, has_cv)),
    )


def _completed(known: Known, life: LifeHistory, notes: list[Message]) -> Known:
    """Fill in the inputs that follow from the others, and say so in ``notes``."""
    if known.total_mortality is None and life.mean_length is not None:
        z = total_mortality_from_length(**growth_with(life, "mean_length", "l_capture"))
        known = replace(known, total_mortality=z)
        notes.append(message("one_year.z_from_length", total_mortality=float(z)))
    elif known.total_mortality and (known.natural_mortality or 0) > known.total_mortality:
        raise DataError("natural_mortality is above total_mortality, which would make F negative.")
    z, natural = known.total_mortality, known.natural_mortality
    if z and known.biomass:
        if known.catch is None and natural and z >= natural:
            known = replace(known, catch=(z - natural) * known.biomass)
            notes.append(message("one_year.catch_from_z", catch=float(known.catch)))
        elif known.catch is not None and natural is None and not pauly_levels(life):
            known = replace(known, natural_mortality=z - known.catch / known.biomass)
            if known.natural_mortality <= 0:
                raise DataError("Catch over biomass is above the total mortality, which leaves no natural mortality.")
            notes.append(message("one_year.m_from_z", natural_mortality=known.natural_mortality))
    if known.catch == 0 and known.virgin_biomass is None and known.biomass:
        known = replace(known, virgin_biomass=known.biomass)
        notes.append(message("one_year.unfished"))
    return known


def _levels_of_m(known: Known, life: LifeHistory, notes: list[Message]) -> tuple[Known, dict[str, float | None]]:
    """Give the inputs at the central M, and each level of M by name. Without a given M, Pauly's formula gives three."""
    if not pauly_levels(life):
        return known, {"given": known.natural_mortality}
    low, middle, high = pauly_levels(life)
    if known.natural_mortality:
        notes.append(message("one_year.given_m_used", pauly=middle))
        return known, {"given": known.natural_mortality}
    notes.append(message("one_year.m_from_pauly", low=PAULY_LIMITS["low"], high=PAULY_LIMITS["high"]))
    return replace(known, natural_mortality=middle), {"low": low, "middle": middle, "high": high}


def _estimate_rows(
    estimators: Sequence[Estimator],
    known: Known,
    levels: Mapping[str, float | None],
    factors: Mapping[str, Values] | None,
    shares: tuple[float, float],
) -> Iterator[Row]:
    """Apply each estimator at each level of M. ``factors`` are draws of the error in each input, for intervals."""
    for level, mortality in levels.items():
        point = replace(known, natural_mortality=mortality)
        drawn = None if factors is None else _multiplied(point, factors)
        for estimator in estimators:
            yield {
                "estimator": estimator.name,
                "f_msy_basis": estimator.f_msy_basis,
                "m_level": level,
                "natural_mortality": mortality or math.nan,
                **evaluated(estimator, point, drawn, shares),
            }


def _multiplied(known: Known, factors: Mapping[str, Values]) -> Known:
    values = public_fields(known)
    drawn = {name: values[name] * factor for name, factor in factors.items() if values[name] is not None}
    return replace(known, **drawn)


def _refuse_idle_inputs(known: Known, estimators: Sequence[Estimator], options: Mapping[str, Any]) -> None:
    if not estimators:
        if not known.biomass and not known.virgin_biomass:
            raise DataError("A biomass is needed: give biomass and catch (--biomass, --catch), or virgin_biomass.")
        if known.biomass and known.catch is None:
            raise DataError("The year's catch is needed (--catch); give 0 for an unfished stock.")
        raise DataError("M is needed: give --natural-mortality, or --l-inf, --k and --temperature, or --f-msy.")
    garcia = any(estimator.shape is not None for estimator in estimators)
    has_m = known.natural_mortality is not None
    needs = {
        "x": (known.virgin_biomass and has_m, "a virgin biomass and M"),
        "natural_mortality_cv": (has_m, "M"),
        **dict.fromkeys(("f_msy", "shape", "catch_cv"), (garcia, "a biomass and a catch")),
        **dict.fromkeys(("f_msy_over_m", "r"), (garcia and has_m, "a biomass, a catch and M")),
    }
    for name, (used, needed) in needs.items():
        if options[name] and not used:
            raise DataError(f"{name} would have no effect without {needed}.")


def _most_careful(rows: Sequence[Row]) -> tuple[Message, Sequence[Row]]:
    """Describe the most careful proxy for Fmsy at hand, and give the estimates that use it."""
    garcia = [row for row in rows if _is_garcia(row)]
    if not garcia:
        return message("one_year.basis_all"), rows
    bases = [row["f_msy_basis"] for row in garcia]
    basis = next((name for name in (CAPPED, PROXIES["f01"]) if name in bases), bases[0])
    if basis == GIVEN:
        description = message("one_year.basis_given")
    else:
        proxy = message("one_year.capped_f01") if basis == CAPPED else basis
        description = message("one_year.basis_proxy", proxy=proxy)
    return description, [row for row in garcia if row["f_msy_basis"] == basis]


def _yield_at_f_msy(rows: Sequence[Row], biomass: float | None) -> float | None:
    """Give what the lowest Fmsy that these rows assume at the central M would take from the present biomass."""
    assumed = [row["f_msy"] for row in rows if row["m_level"] in _CENTRAL_LEVELS and row["f_msy"] > 0]
    return min(assumed) * biomass if assumed and biomass else None


def _spanned(rows: Sequence[Row], *columns: str) -> tuple[float, float] | None:
    values = [row[name] for row in rows for name in columns if not math.isnan(row[name])]
    return (min(values), max(values)) if values else None


def _first_stage(least_yield: float, catch: float | None) -> tuple[float, float] | None:
    """Give the first catch target of a developing fishery, or None where it is past that stage already."""
    low, high = staged_target(msy=least_yield)
    return (float(low), float(high)) if (catch or 0) < high else None


def _limits(life: LifeHistory, highest_m: float) -> dict[str, float]:
    if life.l_maturity is None:
        return {}
    limits = {"z_limit": float(z_limit(**growth_with(life, "l_maturity", "l_capture")))}
    if highest_m:
        limits["least_capture_length"] = float(
            least_capture_length(natural_mortality=highest_m, **growth_with(life, "l_maturity"))
        )
    return limits


def _lights(known: Known, life: LifeHistory, r: float, limits: Mapping[str, float]) -> Sequence[Row]:
    z, natural = known.total_mortality, known.natural_mortality
    if z is None and natural and known.biomass and known.catch is not None:
        z = natural + known.catch / known.biomass
    return warning_lights(
        total_mortality=z,
        z_mbp=max(r + natural, 2 * natural) / 2 if natural else None,
        z_limit=limits.get("z_limit"),
        mean_length=life.mean_length,
        l_maturity=life.l_maturity,
    )


def _assumptions(rows: Sequence[Row]) -> Iterator[Message]:
    """Say what all the estimators assume, and then the limits of those that were used."""
    yield message("one_year.first_benchmarks")
    yield message("one_year.f_msy_assumed")
    names = {row["estimator"] for row in rows}
    if names & {"cadima", "cadima-z"}:
        yield message("one_year.cadima_biased")
    if "gulland" in names:
        yield message("one_year.gulland_too_high")
    if "garcia-fox" in names:
        yield message("one_year.fox_form")
    if any(row["f_msy_basis"] in (PROXIES["fmax"], PROXIES["f01"]) for row in rows):
        yield message("one_year.constant_recruitment")


def _further_inputs(known: Known, life: LifeHistory, has_cv: bool) -> Iterator[Message]:
    if known.natural_mortality is None:
        yield message("one_year.add_m")
    if life.l_capture is None:
        yield message("one_year.add_growth")
    if life.l_maturity is None:
        yield message("one_year.add_maturity")
    if life.mean_length is None and known.total_mortality is None:
        yield message("one_year.add_mean_length")
    if not has_cv:
        yield message("one_year.add_cvs")
    yield message("one_year.add_series")
