"""How a comparison of fits and a sensitivity analysis read."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..._results import Row
from ...assessment.comparison import Comparison
from ...assessment.influence import counted, grade_of, reach
from ...assessment.runs import has_other_status
from ...assessment.sensitivity import Sensitivity
from ...messages import Message, message
from ...messages.phrases import labelled, sentences, span, with_unit
from ...models.checks import WIDEST_INTERVAL
from ...models.estimates import STATES
from ...models.outline import Traits
from ...models.registry import methods, model_class
from ...reference_points import LABELS
from .section import Section

# Advice is called robust where no run moves it by more than this factor. The figure is our own choice.
_ROBUST_WITHIN = 1.25


def _standing(row: Row) -> str:
    if not row["reliable"]:
        return message("runs.unreliable" if row["model"] else "runs.no_fit")
    if row["evidence"]:
        return grade_of(row)
    is_wide = any(row[f"{name}_upper"] > WIDEST_INTERVAL * row[f"{name}_lower"] for name in STATES)
    return message("runs.imprecise" if is_wide else "runs.reliable")


def _unranked_method(row: Row) -> Traits | None:
    """Give the traits of a reliable run's method, if that method is only for comparison.

    A run names its method only in its label, which begins with the method's title in every release.
    """
    if not row["reliable"] or row["evidence"]:
        return None
    title, _, _ = row["model"].partition(", ")
    every_method = (model_class(method).traits for method in methods())
    traits = next((traits for traits in every_method if traits.title == title), None)
    return traits if traits and traits.rank is None else None


def _warnings_of_methods(result: Comparison) -> list[str]:
    """Give the warning of each method that is only for comparison, once."""
    unranked = filter(None, map(_unranked_method, result.rows))
    return list(dict.fromkeys(traits.headline_caution for traits in unranked if traits.headline_caution))


def _if_reliable(row: Row, name: str) -> float | None:
    """Give a run's value, unless the run is unreliable and its numbers should not be quoted."""
    return row[name] if row["reliable"] else None


def _with_limits(row: Row, name: str) -> str:
    estimate, lower, upper = _if_reliable(row, name), row[f"{name}_lower"], row[f"{name}_upper"]
    if estimate is None or math.isnan(estimate) or math.isnan(lower):
        return message("words.number", value=estimate)
    return message("words.with_limits", estimate=estimate, lower=lower, upper=upper)


def agreement_sentence(result: Comparison) -> str:
    """Say which runs have another status than the first, among those that end in the same year."""
    first, *others = result.rows
    comparable = [row for row in others if row["status"] and row["year"] == first["year"]]
    if not first["status"] or not comparable:
        return ""
    names = [message("runs.run_name", name=row["run"]) for row in comparable if has_other_status(row, first)]
    if not names:
        return message("runs.runs_agree", year=first["year"])
    return message("runs.runs_disagree", count=len(names), runs=names, base=first["run"])


def comparison_sections(result: Comparison) -> list[Section]:
    years_differ = len({row["year"] for row in result.rows if row["year"]}) > 1
    paragraph = sentences(agreement_sentence(result), _levels_sentence(result))
    text = [paragraph] if paragraph else []
    notes = [*_warnings_of_methods(result), *result.notes]
    sections = [Section(message("runs.title"), text, _comparison_rows(result, years_differ), notes)]
    if years_differ and result.common_year:
        rows = [
            {message("runs.run"): row["run"], **{LABELS[name]: _if_reliable(row, f"{name}_common") for name in STATES}}
            for row in result.rows
        ]
        title = message("runs.title_of_common_year", year=result.common_year)
        sections.append(Section(title, [message("runs.common_year")], rows))
    return [*sections, _reference_point_section(result)]


def _reference_point_section(result: Comparison) -> Section:
    headings = {
        "msy": labelled(LABELS["msy"], result.unit),
        "b_msy": labelled(LABELS["b_msy"], result.unit),
        "f_msy": LABELS["f_msy"],
    }
    rows = [
        {message("runs.run"): row["run"], **{heading: _with_limits(row, name) for name, heading in headings.items()}}
        for row in result.rows
    ]
    return Section(message("runs.title_of_points"), rows=rows)


def _levels_sentence(result: Comparison) -> str:
    levels = sorted({row["level"] for row in result.rows if not math.isnan(row["level"])})
    in_words = [message("words.percent", share=level) for level in levels]
    return message("runs.intervals_in_brackets", levels=in_words) if levels else ""


def _comparison_rows(result: Comparison, years_differ: bool) -> list[Row]:
    advice_years = {row["advice_year"] for row in result.rows if not math.isnan(row["advice"])}
    rows: list[Row] = []
    for row in result.rows:
        cells: dict[str, object] = {message("runs.run"): row["run"]}
        if years_differ:
            cells[message("sheet.year")] = row["year"]
        cells[message("runs.evidence")] = message("runs.to_compare") if _unranked_method(row) else _standing(row)
        cells[labelled(LABELS["msy"], result.unit)] = _if_reliable(row, "msy")
        cells |= {LABELS[name]: _with_limits(row, name) for name in STATES}
        if len(advice_years) > 1:
            cells[message("runs.advice_year")] = None if math.isnan(row["advice"]) else row["advice_year"]
        cells[labelled(message("runs.advice"), result.unit)] = row["advice"]
        rows.append(cells)
    return rows


def robustness_sentence(result: Sensitivity) -> str:
    """Say how far the advice moves among the reliable runs, if the base case and any other run give advice."""
    base, *runs = result.rows
    other_advice = [row["advice"] for row in counted(result.rows) if not math.isnan(row["advice"])]
    if math.isnan(base["advice"]) or not other_advice:
        return ""
    spread = _spread_of_advice(base["advice"], other_advice, result.unit)
    without_advice = len(runs) - len(other_advice)
    if not without_advice:
        return spread
    return sentences(spread, message("runs.runs_without_advice", count=without_advice, runs=len(runs)))


def _spread_of_advice(base: float, others: Sequence[float], unit: str) -> Message:
    lowest, highest = min(base, *others), max(base, *others)
    if lowest == highest:
        return message("runs.advice_set_by_limit" if base else "runs.every_run_closes")
    is_robust = base / _ROBUST_WITHIN <= lowest and highest <= _ROBUST_WITHIN * base
    key = "runs.advice_range" if is_robust else "runs.advice_not_robust"
    return message(key, lowest=lowest, highest=with_unit(highest, unit))


def sensitivity_lines(result: Sensitivity) -> list[str]:
    return [sentences(result.explanation, robustness_sentence(result))]


def by_assumption(result: Sensitivity, quantity: str) -> dict[str, list[Row]]:
    """Group the reliable runs by assumption, with the assumption that moves this quantity most first."""
    base = result.rows[0]
    groups: dict[str, list[Row]] = {}
    for row in counted(result.rows):
        if math.isfinite(row[quantity]):
            groups.setdefault(row["assumption"], []).append(row)
    furthest = {name: max(reach(row, base, quantity) for row in runs) for name, runs in groups.items()}
    return {name: groups[name] for name in sorted(groups, key=furthest.__getitem__, reverse=True)}


def _range_of(runs: Sequence[Row], quantity: str) -> str:
    values = [row[quantity] for row in runs if not math.isnan(row[quantity])]
    return span(min(values), max(values)) if values else "-"


def assumption_section(result: Sensitivity, most: int) -> Section:
    """Give the range of the runs of each of the ``most`` assumptions that matter most."""
    base, title = result.rows[0], message("runs.sensitivity")
    groups = by_assumption(result, "f_over_f_msy" if base["f_over_f_msy"] > 0 else "msy")
    if not base["reliable"] or not groups:
        return Section(title, sensitivity_lines(result))
    in_order = dict.fromkeys(filter(None, (result.main_for_status, result.main_for_advice, *groups)))
    chosen = [name for name in list(in_order)[:most] if name in groups]
    runs_by_name: dict[str, Sequence[Row]] = {base["run"]: [base], **{name: groups[name] for name in chosen}}
    headings = {
        "msy": labelled(LABELS["msy"], result.unit),
        **{name: LABELS[name] for name in STATES},
        "advice": labelled(message("runs.advice"), result.unit),
    }
    rows = []
    for name, runs in runs_by_name.items():
        ranges = {heading: _range_of(runs, quantity) for quantity, heading in headings.items()}
        rows.append({message("runs.main_assumptions"): result.label_of(name), **ranges})
    return Section(title, sensitivity_lines(result), rows)


def sensitivity_sections(result: Sensitivity) -> list[Section]:
    rows = [
        {
            message("runs.run"): row["run"],
            message("runs.evidence"): _standing(row),
            labelled(LABELS["msy"], result.unit): _if_reliable(row, "msy"),
            **{LABELS[name]: _if_reliable(row, name) for name in STATES},
            labelled(message("runs.advice"), result.unit): row["advice"],
            message("runs.status"): message("runs.status_changes") if has_other_status(row, result.rows[0]) else "",
        }
        for row in result.rows
    ]
    notes = [*result.notes, message("runs.changes_of_prior")]
    return [Section(message("runs.sensitivity"), sensitivity_lines(result), rows, notes)]
