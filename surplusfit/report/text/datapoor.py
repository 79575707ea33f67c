"""How the data-poor results read."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..._formatting import percent, significant
from ..._results import Row, public_fields
from ...datapoor.bias import EstimatorBias
from ...datapoor.biological_production import BiologicalProduction
from ...datapoor.catch_only import TITLES, CatchOnly
from ...datapoor.dcac import Dcac
from ...datapoor.estimate import Estimate
from ...messages.phrases import span, with_unit
from ...reference_points import LABELS, unit_of
from .section import Section, shown

_FAR_PAST_F_MSY = 1.5
_MOSTLY_PRIOR = ("final_depletion", "ofl")
_OF_CATCH_ONLY = {
    "initial_depletion": "First B/K",
    "final_depletion": "Final B/K",
    "ofl": "Catch at Fmsy now",
    "u_msy": "Share taken at MSY",
    "f_msy_over_m": "Fmsy/M",
    "b_msy_over_k": "Bmsy/K",
    "age_at_maturity": "Age at maturity",
}
_LIMITS = {"z_limit": "Z*", "least_capture_length": "The least safe size at capture (highest M)"}


def estimate_sections(result: Estimate) -> list[Section]:
    sections = [Section("Data-poor estimate", _estimate_verdict(result)), _estimators_section(result.rows)]
    if result.lights or result.limits:
        limits = [f"{_LIMITS[name]} is {significant(value)}." for name, value in result.limits.items()]
        lights = shown(result.lights, {"light": "Light", "value": "Value", "limit": "Limit", "lit": "Lit"})
        sections.append(Section("Limits and warning lights", limits, lights))
    sections.append(Section("Assumptions", notes=result.notes))
    if result.further_inputs:
        sections.append(Section("What more input would add", notes=result.further_inputs))
    return sections


def _estimate_verdict(result: Estimate) -> list[str]:
    if result.conservative_range is None:
        lines = ["No estimate of MSY here can be relied on: each is undefined or unstable. See the notes."]
    else:
        safe = span(*result.conservative_range)
        lines = [f"Conservative range of yield that can be taken now: {safe} a year ({result.conservative_basis})."]
    pressure = result.f_over_f_msy or 0.0
    if pressure > 1:
        lines.append(
            f"The catch is {significant(pressure, 2)} times what the assumed Fmsy would take from the present biomass "
            f"({significant(result.yield_at_f_msy)}), so the stock is likely to be below Bmsy."
        )
    if result.msy_range and result.msy_range != result.conservative_range:
        when = "only after rebuilding" if pressure > 1 else "in the long run"
        lines.append(f"MSY, which can be taken {when}: {span(*result.msy_range)}.")
        if pressure > _FAR_PAST_F_MSY:
            lines[-1] += " Do not plan on it: Garcia et al. (1989) advise against these estimators at such effort."
    if result.staged_target:
        lines.append(
            f"The stock is lightly fished: develop it in stages, aiming first at {span(*result.staged_target)} "
            "(half to two thirds of the low end)."
        )
    return lines


def _estimators_section(estimates: Sequence[Row]) -> Section:
    """A line for each estimator and proxy, and a column for each level of M."""
    remarks = list(dict.fromkeys(row["note"] for row in estimates if row["note"]))
    lines: dict[tuple[str, str], dict[str, str]] = {}
    for row in estimates:
        natural = row["natural_mortality"]
        heading = "MSY" if math.isnan(natural) else f"MSY at M = {significant(natural)}"
        mark = f" [{remarks.index(row['note']) + 1}]" if row["note"] else ""
        lines.setdefault((row["estimator"], row["f_msy_basis"]), {})[heading] = _msy_cell(row) + mark
    blanks = dict.fromkeys((heading for line in lines.values() for heading in line), "")
    rows = [{"Estimator": name, "Fmsy taken as": basis, **blanks, **line} for (name, basis), line in lines.items()]
    return Section("Estimators", rows=rows, notes=[f"[{n}] {remark}" for n, remark in enumerate(remarks, 1)])


def _msy_cell(row: Row) -> str:
    if math.isnan(row["undefined_share"]):
        return significant(row["msy"])
    undefined = f"; {percent(row['undefined_share'])} undefined" if row["undefined_share"] >= 0.005 else ""
    return f"{significant(row['msy'])} ({span(row['lower'], row['upper'])}{undefined})"


def dcac_sections(result: Dcac) -> list[Section]:
    verdict = (
        f"Sustainable yield {with_unit(result.estimate, result.unit)} a year ({result.level:.0%} of draws: "
        f"{span(result.lower, result.upper)}), against a mean catch of {with_unit(result.average_catch, result.unit)}."
    )
    headings = {
        "year": "Year",
        "catch": "Catch",
        "cumulative_catch": "Total catch",
        "yield_units": "Years and windfall",
        "dcac": "DCAC",
    }
    return [
        Section("Depletion-corrected average catch", [verdict], notes=result.notes),
        Section("Year by year, as if the whole change had come by then", rows=shown(result.rows, headings)),
    ]


def catch_only_sentence(result: CatchOnly) -> str:
    found = result.rows[0]
    return (
        f"{TITLES[result.method]} puts MSY at {with_unit(result.msy, result.unit)} "
        f"({result.level:.0%} interval {span(found['lower'], found['upper'])})."
    )


def catch_only_sections(result: CatchOnly) -> list[Section]:
    labels = {**LABELS, **_OF_CATCH_ONLY}
    rows = [
        {
            "Quantity": f"{labels.get(name := row['quantity'], name)}{' (mostly prior)' * (name in _MOSTLY_PRIOR)}",
            "Estimate": row["estimate"],
            f"{result.level:.0%} interval": span(row["lower"], row["upper"]),
            "Unit": unit_of(name, result.unit, ""),
        }
        for row in result.rows
    ]
    kept = f"Of {result.draws:,} stocks drawn from the priors, {result.kept:,} could have yielded the catches."
    priors = [f"{labels.get(name, name)} (prior): {words}." for name, words in result.priors.items()]
    return [Section(TITLES[result.method], [f"{catch_only_sentence(result)} {kept}"], rows, [*result.notes, *priors])]


def bias_sections(result: EstimatorBias) -> list[Section]:
    lines: dict[float, dict[str, float]] = {}
    for row in result.rows:
        lines.setdefault(row["f"], {"F": row["f"], "Yield": row["yield"]})[row["estimator"]] = row["msy"]
    text = f"True MSY {significant(result.msy)} at F = {significant(result.f_msy)}. Each estimator assumes Fmsy = M."
    return [Section(f"Estimates of MSY on a {result.truth.title()} stock", [text], list(lines.values()))]


def biological_production_sections(result: BiologicalProduction) -> list[Section]:
    labels = ("F", "Z", "Biomass", "Yield", "Production (yield and natural deaths)", "Catch rate")
    pairs = zip(labels, public_fields(result).values(), strict=True)
    rows = [{"Quantity": label, "Value": value} for label, value in pairs if value is not None]
    idle = ["M is at least r: the stock is most productive unfished."] if np.all(result.f_mbp == 0) else []
    return [Section("At maximum biological production", rows=rows, notes=idle)]
