"""Every one-year estimator that applies to what the user knows, in one table."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from .._formatting import significant
from .._results import Row, TableResult, public_fields
from .._values import (
    FrozenMap,
    generator,
    lognormal,
    non_negative,
    number,
    positive_number,
    tails,
    whole_number,
)
from ..errors import DataError
from .estimators import CAPPED, Formula, Known, applicable, evaluated
from .life_history import (
    LifeHistory,
    growth_with,
    least_capture_length,
    pauly_levels,
    total_mortality_from_length,
    warning_lights,
    z_limit,
)
from .one_year import staged_target

_ASSUMPTIONS = (
    "These are first benchmarks, not an assessment. They take the stock to be at equilibrium, and the biomass "
    "to be the year's mean for the sizes that are caught, over the whole stock.",
    "Fmsy is assumed, not measured. In published stocks it runs from a third of M to five times M. If it is "
    "set too high, MSY is overstated for a lightly fished stock and understated for a heavily fished one.",
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimate(TableResult):
    """A row for each estimator, proxy for Fmsy and level of M, with the range to rely on.

    Each row has an ``msy``, which a stock below Bmsy yields only once it has rebuilt, and a ``yield_now``, which
    is never above the assumed Fmsy times the present biomass. ``conservative_range`` spans the latter, with its
    intervals, over the estimates without a warning on the most careful proxy at hand, ``conservative_basis``.
    ``msy_range`` spans their MSYs. Both are None where every such estimate has a warning. ``yield_at_f_msy`` is the
    present biomass times that proxy, and ``f_over_f_msy`` the catch over that.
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
    """Garcia's estimates that are defined, at the given or the middle M."""
    central = (row for row in result.rows if row["m_level"] in ("given", "middle"))
    return [row for row in central if row["estimator"].startswith("garcia") and row["msy"] > 0]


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
    """MSY by every estimator that the inputs allow, with a conservative range and its assumptions.

    biomass, catch
        One year's mean biomass of the sizes that are caught, and its catch, in one unit.
    virgin_biomass, x
        The unfished biomass, and the factor in Gulland's estimator (0.5).
    natural_mortality, total_mortality
        M and Z, per year. Without M, growth and temperature give a low, a middle and a high one.
    life_history
        Growth and sizes, for F0.1, Fmax and the warning lights.
    f_msy, f_msy_over_m, r
        Fmsy per year, or as a multiple of M. The growth rate ``r`` adds FMBP as a proxy for it.
    shape
        Adds a Pella-Tomlinson curve with this m.
    biomass_cv, catch_cv, natural_mortality_cv, draws, level, seed
        A CV makes its input lognormal about the value given, and adds intervals that hold ``level`` of the draws.

    For example, ``estimate(biomass=10_000, catch=1200, natural_mortality=0.2).conservative_range``.
    """
    life = life_history or LifeHistory()
    given = Known(biomass, catch, virgin_biomass, natural_mortality, total_mortality)
    options = {"f_msy": f_msy, "f_msy_over_m": f_msy_over_m, "r": r, "x": x, "shape": shape}
    cvs = {"biomass_cv": biomass_cv, "catch_cv": catch_cv, "natural_mortality_cv": natural_mortality_cv}
    for name, value in {**public_fields(given), **options, **cvs}.items():
        if value is not None:
            (non_negative if name in ("catch", *cvs) else positive_number)(name, number(name, value))
    known, levels, notes = _completed(given, life)
    formulas = list(applicable(known, life, **options))
    _refuse_idle_inputs(known, formulas, {**options, **cvs})

    random, shares = generator(seed), tails(level)
    count = whole_number("draws", draws, 100)
    size, taken, deaths = (lognormal(1.0, cv, count, random) for cv in cvs.values())
    factors = {"biomass": size, "virgin_biomass": size, "catch": taken, "natural_mortality": deaths}
    rows = []
    for name, mortality in levels.items():
        point = replace(known, natural_mortality=mortality)
        drawn = replace(point, **{k: v * f for k, f in factors.items() if (v := getattr(point, k)) is not None})
        for estimator, basis, m, formula in formulas:
            row = {
                "estimator": estimator,
                "f_msy_basis": basis,
                "m_level": name,
                "natural_mortality": mortality or math.nan,
            }
            rows.append({**row, **evaluated(formula, m, point, drawn if any(cvs.values()) else None, shares)})
    if any(cvs.values()):
        notes.append(f"Brackets hold {level:.0%} of the draws for which the formula is defined.")

    middle = replace(known, natural_mortality=levels.get("middle", known.natural_mortality))
    basis, chosen = _most_careful(rows)
    sound = [row for row in chosen if not row["note"]]
    safe = _spanned(sound, "yield_now", "yield_now_lower", "yield_now_upper")
    assumed = f_msy or (middle.natural_mortality or 0) * (f_msy_over_m or 1)
    central = [row["f_msy"] for row in chosen if row["m_level"] in ("given", "middle") and row["f_msy"] > 0]
    at_f_msy = min(central) * known.biomass if central and known.biomass else None
    pressure = known.catch / at_f_msy if at_f_msy and known.catch is not None else None
    limits = _limits(life, max(mortality or 0 for mortality in levels.values()))
    lights = _lights(middle, life, r or 2 * assumed, limits)
    if r is None and any(row["light"] == "Z above ZMBP" for row in lights):
        notes.append("ZMBP takes r to be twice the assumed Fmsy.")
    light = known.biomass is None or (pressure is not None and pressure < 0.5)
    may_develop = light and not any(row["lit"] for row in lights)
    return Estimate(
        _rows=tuple(rows),
        notes=(*notes, *_ASSUMPTIONS, *_warnings(rows)),
        inputs=FrozenMap({**public_fields(middle), **public_fields(life), **options, **cvs}),
        conservative_range=safe,
        conservative_basis=basis,
        staged_target=_first_stage(safe[0], known.catch) if safe and may_develop else None,
        msy_range=_spanned(sound, "msy", "lower", "upper"),
        yield_at_f_msy=at_f_msy,
        f_over_f_msy=pressure,
        limits=FrozenMap(limits),
        lights=tuple(lights),
        further_inputs=tuple(_further_inputs(middle, life, any(cvs.values()))),
    )


def _completed(known: Known, life: LifeHistory) -> tuple[Known, dict[str, float | None], list[str]]:
    """Fill in what follows from the rest, and say so. Also gives the levels of M."""
    notes = []
    if known.total_mortality is None and life.mean_length is not None:
        z = total_mortality_from_length(**growth_with(life, "mean_length", "l_capture"))
        known = replace(known, total_mortality=z)
        notes.append(f"Z is {significant(float(z))}, from the mean length.")
    elif known.total_mortality and (known.natural_mortality or 0) > known.total_mortality:
        raise DataError("natural_mortality is above total_mortality, which would make F negative.")
    z, natural = known.total_mortality, known.natural_mortality
    if z and known.biomass and known.catch is None and natural and z >= natural:
        known = replace(known, catch=(z - natural) * known.biomass)
        notes.append(f"The catch is taken as (Z - M) B = {significant(known.catch)}.")
    elif z and known.biomass and known.catch is not None and natural is None and not pauly_levels(life):
        known = replace(known, natural_mortality=z - known.catch / known.biomass)
        if known.natural_mortality <= 0:
            raise DataError("Catch over biomass is above the total mortality, which leaves no natural mortality.")
        notes.append(f"M is taken as Z - Y/B = {significant(known.natural_mortality)}.")
    if known.catch == 0 and known.virgin_biomass is None and known.biomass:
        known = replace(known, virgin_biomass=known.biomass)
        notes.append("With no catch, the biomass is taken to be that of the unfished stock.")
    if not pauly_levels(life):
        return known, {"given": known.natural_mortality}, notes
    if known.natural_mortality:
        notes.append(f"The M given is used. Pauly's formula would give {significant(pauly_levels(life)[1])}.")
        return known, {"given": known.natural_mortality}, notes
    notes.append("M is from Pauly's formula, with its rough limits of 0.66 and 2.03 times.")
    levels = zip(("low", "middle", "high"), pauly_levels(life), strict=True)
    return replace(known, natural_mortality=pauly_levels(life)[1]), dict(levels), notes


def _refuse_idle_inputs(
    known: Known, formulas: list[tuple[str, str, float | None, Formula]], options: Mapping[str, Any]
) -> None:
    if not formulas:
        if not known.biomass and not known.virgin_biomass:
            raise DataError("A biomass is needed: give biomass and catch (--biomass, --catch), or virgin_biomass.")
        if known.biomass and known.catch is None:
            raise DataError("The year's catch is needed (--catch); give 0 for an unfished stock.")
        raise DataError("M is needed: give --natural-mortality, or --l-inf, --k and --temperature, or --f-msy.")
    garcia = any(name.startswith("garcia") for name, *_ in formulas)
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


def _most_careful(rows: Sequence[Row]) -> tuple[str, Sequence[Row]]:
    """The estimates on the most careful proxy at hand, and their description."""
    garcia = [row for row in rows if row["estimator"].startswith("garcia")]
    if not garcia:
        return "all estimators", rows
    bases = [row["f_msy_basis"] for row in garcia]
    name = next((name for name in (CAPPED, "F0.1") if name in bases), bases[0])
    basis = f"Garcia's estimators with Fmsy {'as given' if name == 'given' else f'taken as {name}'}"
    return basis, [row for row in garcia if row["f_msy_basis"] == name]


def _spanned(rows: Sequence[Row], *columns: str) -> tuple[float, float] | None:
    values = [row[name] for row in rows for name in columns if not math.isnan(row[name])]
    return (min(values), max(values)) if values else None


def _first_stage(least_yield: float, catch: float | None) -> tuple[float, float] | None:
    """None where the fishery is past that stage already."""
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


def _warnings(rows: Sequence[Row]) -> Iterator[str]:
    names = {row["estimator"].removesuffix("-z") for row in rows}
    if "cadima" in names:
        yield "Cadima's estimator is biased unless the stock is unfished or fished at MSY; it is there for comparison."
    if "gulland" in names:
        yield "Gulland's x = 0.5 is usually too high; 0.32 to 0.44 has been found for tropical shrimps."
    if "garcia-fox" in names:
        yield "The Fox form suits short-lived species, and holds up better than Schaefer's under heavy fishing."
    if any(row["f_msy_basis"] in ("Fmax", "F0.1") for row in rows):
        yield "Fmax and F0.1 assume that fishing does not reduce recruitment. Fmax is an upper limit, not a target."


def _further_inputs(known: Known, life: LifeHistory, has_cv: bool) -> Iterator[str]:
    if known.natural_mortality is None:
        yield "M (--natural-mortality), or growth and temperature: the estimators that rest on it."
    if life.l_capture is None:
        yield "Growth and the size at capture (--l-inf, --k, --l-capture): F0.1, a safer proxy for Fmsy."
    if life.l_maturity is None:
        yield "The size at maturity (--l-maturity): a cap on F that lets fish spawn, and the least safe size."
    if life.mean_length is None and known.total_mortality is None:
        yield "The mean length of the catch (--mean-length): Z, as a check that does not rest on the biomass."
    if not has_cv:
        yield "The inputs' uncertainty (--biomass-cv, --catch-cv, --natural-mortality-cv): intervals."
    yield "Ten or more years of catch and effort: an assessment that measures Fmsy (surplusfit assess)."
