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
from ...messages import Message, message
from ...messages.phrases import sentences, span, with_unit
from ...reference_points import LABELS, unit_of
from .section import Section, shown

# Garcia et al. (1989) advise against their estimators at high effort. This F/Fmsy is our own choice of "high".
_FAR_PAST_F_MSY = 1.5
_ROUNDS_TO_ZERO = 0.005  # as a whole percentage
_MOSTLY_PRIOR = ("final_depletion", "ofl")
_CATCH_ONLY_LABELS = {
    "initial_depletion": "Initial B/K",
    "final_depletion": "Final B/K",
    "ofl": "Catch at Fmsy now",
    "u_msy": "Harvest rate at MSY",
    "f_msy_over_m": "Fmsy/M",
    "b_msy_over_k": "Bmsy/K",
    "age_at_maturity": "Age at maturity",
}
_PRODUCTION_LABELS = {
    "f_mbp": "F",
    "z_mbp": "Z",
    "b_mbp": "Biomass",
    "yield_mbp": "Yield",
    "mbp": "Production (yield and natural deaths)",
    "catch_rate_mbp": "Catch rate",
}
_LIMITS = {"z_limit": "datapoor_report.z_limit", "least_capture_length": "datapoor_report.least_capture_length"}


def estimate_sections(result: Estimate) -> list[Section]:
    sections = [Section("Data-poor estimate", estimate_lines(result)), _estimators_section(result.rows)]
    if result.lights or result.limits:
        limits = [message(_LIMITS[name], value=value) for name, value in result.limits.items()]
        lights = shown(result.lights, {"light": "Light", "value": "Value", "limit": "Limit", "lit": "Lit"})
        sections.append(Section("Limits and warning lights", limits, lights))
    sections.append(Section("Assumptions", notes=result.notes))
    if result.further_inputs:
        sections.append(Section("What more input would add", notes=result.further_inputs))
    return sections


def estimate_lines(result: Estimate) -> list[str]:
    """Give the conclusions of a one-year estimate. The first is the yield that can be taken now."""
    lines: list[str] = []
    if result.conservative_range is None:
        lines.append(message("datapoor_report.no_reliable_estimate"))
    else:
        yields = span(*result.conservative_range)
        lines.append(message("datapoor_report.conservative_range", yields=yields, basis=result.conservative_basis))
    pressure = result.f_over_f_msy or 0.0
    if pressure > 1:
        lines.append(message("datapoor_report.catch_above_f_msy", ratio=pressure, catch_at_f_msy=result.yield_at_f_msy))
    if result.msy_range and result.msy_range != result.conservative_range:
        key = "datapoor_report.msy_after_rebuilding" if pressure > 1 else "datapoor_report.msy_in_long_run"
        warning = message("datapoor_report.effort_too_high") if pressure > _FAR_PAST_F_MSY else ""
        lines.append(sentences(message(key, msy=span(*result.msy_range)), warning))
    if result.staged_target:
        lines.append(message("datapoor_report.develop_in_stages", target=span(*result.staged_target)))
    return lines


def _estimators_section(estimates: Sequence[Row]) -> Section:
    """Give a table with a line for each estimator and proxy, and a column for each level of M."""
    notes = list(dict.fromkeys(row["note"] for row in estimates if row["note"]))
    lines: dict[tuple[str, str], dict[str, str]] = {}
    for row in estimates:
        natural_mortality = row["natural_mortality"]
        heading = "MSY" if math.isnan(natural_mortality) else f"MSY at M = {significant(natural_mortality)}"
        footnote = f" [{notes.index(row['note']) + 1}]" if row["note"] else ""
        line = lines.setdefault((row["estimator"], row["f_msy_basis"]), {})
        line[heading] = _msy_cell(row) + footnote
    blanks = dict.fromkeys((heading for line in lines.values() for heading in line), "")
    rows = [{"Estimator": name, "Fmsy taken as": basis, **blanks, **line} for (name, basis), line in lines.items()]
    footnotes = [message("datapoor_report.footnote", number=number, note=note) for number, note in enumerate(notes, 1)]
    return Section("Estimators", rows=rows, notes=footnotes)


def _msy_cell(row: Row) -> str:
    msy, undefined_share = significant(row["msy"]), row["undefined_share"]
    if math.isnan(undefined_share):
        return msy
    limits = span(row["lower"], row["upper"])
    if undefined_share < _ROUNDS_TO_ZERO:
        return f"{msy} ({limits})"
    return f"{msy} ({limits}; {percent(undefined_share)} undefined)"


def dcac_sentence(result: Dcac) -> Message:
    return message(
        "datapoor_report.dcac",
        estimate=with_unit(result.estimate, result.unit),
        level=result.level,
        limits=span(result.lower, result.upper),
        mean=with_unit(result.average_catch, result.unit),
    )


def dcac_sections(result: Dcac) -> list[Section]:
    headings = {
        "year": "Year",
        "catch": "Catch",
        "cumulative_catch": "Total catch",
        "yield_units": "Years and windfall",
        "dcac": "DCAC",
    }
    return [
        Section("Depletion-corrected average catch", [dcac_sentence(result)], notes=result.notes),
        Section("Year by year, as if the whole change had come by then", rows=shown(result.rows, headings)),
    ]


def catch_only_sentence(result: CatchOnly) -> Message:
    of_msy = result.rows[0]
    return message(
        "datapoor_report.catch_only_msy",
        method=TITLES[result.method],
        msy=with_unit(result.msy, result.unit),
        level=result.level,
        limits=span(of_msy["lower"], of_msy["upper"]),
    )


def _catch_only_label(quantity: str) -> str:
    return _CATCH_ONLY_LABELS.get(quantity) or LABELS.get(quantity, quantity)


def catch_only_sections(result: CatchOnly) -> list[Section]:
    rows = []
    for row in result.rows:
        quantity = row["quantity"]
        label = _catch_only_label(quantity)
        cells = {
            "Quantity": f"{label} (mostly prior)" if quantity in _MOSTLY_PRIOR else label,
            "Estimate": row["estimate"],
            f"{result.level:.0%} interval": span(row["lower"], row["upper"]),
            "Unit": unit_of(quantity, result.unit, ""),
        }
        rows.append(cells)
    kept = message("datapoor_report.draws_kept", draws=result.draws, kept=result.kept)
    priors = [
        message("datapoor_report.prior", name=_catch_only_label(name), prior=prior)
        for name, prior in result.priors.items()
    ]
    text = [sentences(catch_only_sentence(result), kept)]
    return [Section(TITLES[result.method], text, rows, [*result.notes, *priors])]


def bias_sections(result: EstimatorBias) -> list[Section]:
    line_by_f: dict[float, dict[str, float]] = {}
    for row in result.rows:
        line = line_by_f.setdefault(row["f"], {"F": row["f"], "Yield": row["yield"]})
        line[row["estimator"]] = row["msy"]
    text = message("datapoor_report.true_msy", msy=float(result.msy), f_msy=float(result.f_msy))
    return [Section(f"Estimates of MSY on a {result.truth.title()} stock", [text], list(line_by_f.values()))]


def biological_production_sections(result: BiologicalProduction) -> list[Section]:
    values = public_fields(result)
    rows = [
        {"Quantity": label, "Value": values[name]}
        for name, label in _PRODUCTION_LABELS.items()
        if values[name] is not None
    ]
    notes = [message("chapters.most_productive_unfished")] if np.all(result.f_mbp == 0) else []
    return [Section("At maximum biological production", rows=rows, notes=notes)]
