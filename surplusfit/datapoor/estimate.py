"""Every one-year estimator that applies to what the user knows, in one table."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from .._formatting import significant
from .._results import JsonData, Row, TableResult, public_fields, table_rows
from .._values import (
    FrozenMap,
    generator,
    lognormal,
    non_negative,
    number,
    positive_number,
    quantiles,
    tails,
    whole_number,
)
from ..errors import DataError
from .life_history import (
    LifeHistory,
    age_at_capture,
    growth_with,
    least_capture_length,
    pauly_levels,
    total_mortality_from_length,
    warning_lights,
    z_limit,
)
from .one_year import cadima, garcia_caveat, garcia_formula, gulland, known_shape, staged_target
from .proxies import PROXIES, proxy_f
from .yield_per_recruit import beddington_cooke

_ASSUMPTIONS = (
    "These are first benchmarks, not an assessment. They take the stock to be at equilibrium, and the biomass "
    "to be the year's mean for the sizes that are caught, over the whole stock.",
    "Fmsy is assumed, not measured. In published stocks it runs from a third of M to five times M. If it is "
    "set too high, MSY is overstated for a lightly fished stock and understated for a heavily fished one.",
)
_CAPPED = "F0.1 capped by F*"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimate(TableResult):
    """A row for each estimator, stand-in for Fmsy and level of M, with the range to rely on.

    ``conservative_range`` spans the estimates without a warning on the most careful stand-in at hand,
    ``conservative_basis``. It is None where every such estimate has a warning.
    """

    inputs: Mapping[str, Any]
    conservative_range: tuple[float, float] | None
    conservative_basis: str
    staged_target: tuple[float, float] | None
    limits: Mapping[str, float]
    lights: tuple[Row, ...]
    further_inputs: tuple[str, ...]


def central_garcia_rows(result: Estimate) -> list[Row]:
    """Garcia's estimates that are defined, at the given or the middle M."""
    central = (row for row in table_rows(result) if row["m_level"] in ("given", "middle"))
    return [row for row in central if row["estimator"].startswith("garcia") and row["msy"] > 0]


@dataclass(frozen=True, eq=False)
class _Known:
    """The inputs, as single numbers or with some replaced by arrays of draws."""

    biomass: Any
    catch: Any
    virgin_biomass: Any
    natural_mortality: Any
    total_mortality: Any


# From the inputs to the MSY and the F that it assumes.
_Formula = Callable[[_Known], tuple[Any, Any]]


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
    given = _Known(biomass, catch, virgin_biomass, natural_mortality, total_mortality)
    options = {"f_msy": f_msy, "f_msy_over_m": f_msy_over_m, "r": r, "x": x, "shape": shape}
    cvs = {"biomass_cv": biomass_cv, "catch_cv": catch_cv, "natural_mortality_cv": natural_mortality_cv}
    for name, value in {**public_fields(given), **options, **cvs}.items():
        if value is not None:
            (non_negative if name in ("catch", *cvs) else positive_number)(name, number(name, value))
    known, levels, notes = _completed(given, life)
    formulas = list(_formulas(known, life, **options))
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
            rows.append({**row, **_evaluated(formula, m, point, drawn if any(cvs.values()) else None, shares)})
    if any(cvs.values()):
        notes.append(f"Brackets hold {level:.0%} of the draws for which the formula is defined.")

    middle = replace(known, natural_mortality=levels.get("middle", known.natural_mortality))
    basis, safe = _conservative(rows)
    assumed = f_msy or (middle.natural_mortality or 0) * (f_msy_over_m or 1)
    light = known.biomass is None or (known.catch is not None and known.catch < 0.5 * assumed * known.biomass)
    limits = _limits(life, max(mortality or 0 for mortality in levels.values()))
    lights = _lights(middle, life, r or 2 * assumed, limits)
    if r is None and any(row["light"] == "Z above ZMBP" for row in lights):
        notes.append("ZMBP takes r to be twice the assumed Fmsy.")
    low, high = staged_target(msy=safe[0]) if safe and light else (0.0, 0.0)
    return Estimate(
        _rows=tuple(rows),
        notes=(*notes, *_ASSUMPTIONS, *_warnings(rows)),
        inputs=FrozenMap({**public_fields(middle), **public_fields(life), **options, **cvs}),
        conservative_range=safe,
        conservative_basis=basis,
        staged_target=(float(low), float(high)) if high else None,
        limits=FrozenMap(limits),
        lights=tuple(lights),
        further_inputs=tuple(_further_inputs(middle, life, any(cvs.values()))),
    )


def _completed(known: _Known, life: LifeHistory) -> tuple[_Known, dict[str, float | None], list[str]]:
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


def _formulas(
    known: _Known,
    life: LifeHistory,
    *,
    f_msy: float | None,
    f_msy_over_m: float | None,
    r: float | None,
    x: float | None,
    shape: float | None,
) -> Iterator[tuple[str, str, float | None, _Formula]]:
    """Each estimator that applies: its name, its stand-in for Fmsy, its curve's shape and its formula."""
    has_m = known.natural_mortality is not None
    if known.virgin_biomass and has_m:
        yield "gulland", "M" if x is None else f"x = {x:g}", None, partial(_gulland, x or 0.5)
        if life.l_capture is not None:
            yield "beddington-cooke", "Fmax", None, partial(_beddington_cooke, life)
    if known.biomass and known.total_mortality:
        yield (
            "cadima-z",
            "M",
            None,
            lambda k: (cadima(biomass=k.biomass, total_mortality=k.total_mortality), math.nan),
        )
    if not known.biomass or known.catch is None:
        return
    stand_ins: dict[str, Callable[[_Known], Any]] = {} if f_msy is None else {"given": lambda _: f_msy}
    if has_m:
        yield "cadima", "M", None, _cadima
        wanted = [("m", False), *([("fmbp", False)] if r else [])]
        wanted += [("fmax", False), ("f01", False)] if life.l_capture is not None else []
        for proxy, capped in [*wanted, *([("f01", True)] if life.l_maturity else [])]:
            name = _CAPPED if capped else f"{f_msy_over_m:g} M" if proxy == "m" and f_msy_over_m else PROXIES[proxy]
            solve = partial(proxy_f, proxy, life=life, ratio=f_msy_over_m or 1.0, r=r, capped=capped)
            stand_ins[name] = cache(lambda k, solve=solve: solve(k.natural_mortality))
    curves = {"schaefer": 2.0, "fox": 1.0} | (
        {"pella-tomlinson": known_shape("pella-tomlinson", shape)} if shape else {}
    )
    for name, stand_in in stand_ins.items():
        for curve, m in curves.items():
            yield f"garcia-{curve}", name, m, partial(_garcia, stand_in, m)


def _gulland(x: float, known: _Known) -> tuple[Any, Any]:
    msy = gulland(natural_mortality=known.natural_mortality, virgin_biomass=known.virgin_biomass, x=x)
    return msy, 2 * x * known.natural_mortality


def _beddington_cooke(life: LifeHistory, known: _Known) -> tuple[Any, Any]:
    stock = {"natural_mortality": known.natural_mortality, "k": life.k, "age_at_recruitment": age_at_capture(life)}
    return beddington_cooke(virgin_biomass=known.virgin_biomass, **stock), math.nan


def _cadima(known: _Known) -> tuple[Any, Any]:
    msy = cadima(biomass=known.biomass, catch=known.catch, natural_mortality=known.natural_mortality)
    return msy, known.natural_mortality


def _garcia(stand_in: Callable[[_Known], Any], m: float, known: _Known) -> tuple[Any, Any]:
    f = stand_in(known)
    return garcia_formula(known.biomass, known.catch, f, m), f


def _refuse_idle_inputs(
    known: _Known, formulas: list[tuple[str, str, float | None, _Formula]], options: Mapping[str, Any]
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


def _evaluated(
    formula: _Formula, m: float | None, point: _Known, drawn: _Known | None, shares: tuple[float, float]
) -> Row:
    row: JsonData = dict.fromkeys(("f_msy", "msy", "lower", "upper", "undefined_share"), math.nan)
    try:
        msy, f = map(float, formula(point))
        row |= {"f_msy": f, "msy": msy, "note": garcia_caveat(point.biomass, point.catch, f, m) if m else ""}
    except DataError as error:
        row["note"] = str(error)
    if drawn is not None and not math.isnan(row["msy"]):
        values = np.atleast_1d(formula(drawn)[0])
        row["lower"], row["upper"] = map(float, quantiles(values, shares))
        row["undefined_share"] = float(np.isnan(values).mean())
    return row


def _conservative(rows: Sequence[Row]) -> tuple[str, tuple[float, float] | None]:
    garcia = [row for row in rows if row["estimator"].startswith("garcia")]
    chosen, basis = rows, "all estimators"
    if garcia:
        bases = [row["f_msy_basis"] for row in garcia]
        name = next((name for name in (_CAPPED, "F0.1") if name in bases), bases[0])
        chosen = [row for row in garcia if row["f_msy_basis"] == name]
        basis = f"Garcia's estimators with Fmsy {'as given' if name == 'given' else f'taken as {name}'}"
    sound = [row["msy"] for row in chosen if not row["note"]]
    return basis, (min(sound), max(sound)) if sound else None


def _limits(life: LifeHistory, highest_m: float) -> dict[str, float]:
    if life.l_maturity is None:
        return {}
    limits = {"z_limit": float(z_limit(**growth_with(life, "l_maturity", "l_capture")))}
    if highest_m:
        limits["least_capture_length"] = float(
            least_capture_length(natural_mortality=highest_m, **growth_with(life, "l_maturity"))
        )
    return limits


def _lights(known: _Known, life: LifeHistory, r: float, limits: Mapping[str, float]) -> Sequence[Row]:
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


def _further_inputs(known: _Known, life: LifeHistory, has_cv: bool) -> Iterator[str]:
    if known.natural_mortality is None:
        yield "M (--natural-mortality), or growth and temperature: the estimators that rest on it."
    if life.l_capture is None:
        yield "Growth and the size at capture (--l-inf, --k, --l-capture): F0.1, a safer stand-in for Fmsy."
    if life.l_maturity is None:
        yield "The size at maturity (--l-maturity): a cap on F that lets fish spawn, and the least safe size."
    if life.mean_length is None and known.total_mortality is None:
        yield "The mean length of the catch (--mean-length): Z, as a check that does not rest on the biomass."
    if not has_cv:
        yield "The inputs' uncertainty (--biomass-cv, --catch-cv, --natural-mortality-cv): intervals."
    yield "Ten or more years of catch and effort: an assessment that measures Fmsy (surplusfit assess)."
