"""How a comparison of fits and a sensitivity analysis read."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..._formatting import capitalised, labelled, listed, significant
from ..._results import Row
from ...assessment.comparison import Comparison
from ...assessment.runs import other_status
from ...assessment.sensitivity import Sensitivity, counted, reach
from ...messages.phrases import span, with_unit
from ...models.estimates import STATES
from ...reference_points import LABELS
from .section import Section

_FIRM = 1.25  # advice is firm where no run moves it by more than this factor


def _standing(row: Row) -> str:
    if not row["reliable"]:
        return "UNRELIABLE" if row["model"] else "no fit"
    return str(row["evidence"] or "reliable")


def _trusted(row: Row, name: str) -> float | None:
    """A number that should not be quoted is left out."""
    return row[name] if row["reliable"] else None


def _with_limits(row: Row, name: str) -> str:
    text = significant(_trusted(row, name))
    if text == "-" or math.isnan(row[f"{name}_lower"]):
        return text
    return f"{text} ({significant(row[f'{name}_lower'], 2)}-{significant(row[f'{name}_upper'], 2)})"


def dissent(result: Comparison) -> str:
    """Among the runs that end in the first one's year."""
    first, *others = result.rows
    peers = [row for row in others if row["status"] and row["year"] == first["year"]]
    if not first["status"] or not peers:
        return ""
    names = [f'"{row["run"]}"' for row in peers if other_status(row, first)]
    if not names:
        return f"No other reliable run for {first['year']} crosses a threshold of status."
    return f'{listed(names)} give{"s" * (len(names) == 1)} another status than "{first["run"]}".'


def comparison_sections(result: Comparison) -> list[Section]:
    found, year = result.rows, result.common_year
    years_differ = len({row["year"] for row in found if row["year"]}) > 1
    advice_years = {row["advice_year"] for row in found if not math.isnan(row["advice"])}
    rows = []
    for row in found:
        cells = {"Run": row["run"], **({"Year": row["year"]} if years_differ else {}), "Evidence": _standing(row)}
        cells[labelled("MSY", result.unit)] = _trusted(row, "msy")
        cells |= {LABELS[name]: _with_limits(row, name) for name in STATES}
        if len(advice_years) > 1:
            cells["For"] = None if math.isnan(row["advice"]) else row["advice_year"]
        rows.append({**cells, labelled("Advice", result.unit): row["advice"]})
    levels = sorted({f"{row['level']:.0%}" for row in found if not math.isnan(row["level"])})
    words = f"The {' or '.join(levels)} intervals are in brackets." * bool(levels)
    text = list(filter(None, [f"{dissent(result)} {words}".strip()]))
    sections = [Section("The runs compared", text, rows, result.notes)]
    if years_differ and year:
        common = [{"Run": row["run"], **{LABELS[n]: _trusted(row, f"{n}_common") for n in STATES}} for row in found]
        words = (
            "Every run reaches this year, so a difference here comes from its data or assumptions, not from the stock."
        )
        sections.append(Section(f"Their status at the end of {year}", [words], common))
    return sections


def firmness(result: Sensitivity) -> str:
    rows = result.rows
    advised = [row["advice"] for row in (rows[0], *counted(rows)) if not math.isnan(row["advice"])]
    if math.isnan(rows[0]["advice"]) or len(advised) < 2:
        return ""
    low, high, lost = min(advised), max(advised), len(rows) - len(advised)
    ends = f"from {significant(low)} to {with_unit(high, result.unit)}"
    others = f", and {lost} of the {len(rows) - 1} runs give{'s' * (lost == 1)} none" * bool(lost)
    if high > _FIRM * advised[0] or low < advised[0] / _FIRM:
        return f"The advice is not firm: under other assumptions it ranges {ends}{others}."
    if low < high:
        return f"Under other assumptions the advice ranges {ends}{others}."
    same = "a cap on its change sets it, and not the fit" if low else "each closes the fishery"
    return f"The advice is the same in every reliable run, since {same}{others}."


def sensitivity_lines(result: Sensitivity) -> list[str]:
    return [" ".join(filter(None, (result.explanation, firmness(result))))]


def by_assumption(result: Sensitivity, quantity: str) -> dict[str, list[Row]]:
    """The runs that count, with the assumption that moves this quantity most first."""
    rows, groups = result.rows, dict[str, list[Row]]()
    for row in counted(rows):
        if math.isfinite(row[quantity]):
            groups.setdefault(row["assumption"], []).append(row)
    far = {name: max(reach(row, rows[0], quantity) for row in runs) for name, runs in groups.items()}
    return {name: groups[name] for name in sorted(groups, key=far.__getitem__, reverse=True)}


def assumption_section(result: Sensitivity, most: int) -> Section:
    """The range of each assumption's runs."""
    base, unit = result.rows[0], result.unit
    leading = "f_over_f_msy" if base["f_over_f_msy"] > 0 else "msy"
    groups = by_assumption(result, leading)
    named = dict.fromkeys(filter(None, (result.main_for_status, result.main_for_advice, *groups)))
    shown = {base["run"]: [base], **{name: groups[name] for name in list(named)[:most] if name in groups}}
    headings = {"msy": labelled("MSY", unit), **{n: LABELS[n] for n in STATES}, "advice": labelled("Advice", unit)}

    def spanned(runs: Sequence[Row], name: str) -> str:
        values = [row[name] for row in runs if not math.isnan(row[name])]
        return span(min(values), max(values)) if values else "-"

    rows = [
        {"What matters most": capitalised(name), **{h: spanned(runs, key) for key, h in headings.items()}}
        for name, runs in shown.items()
    ]
    return Section("Sensitivity", sensitivity_lines(result), rows if base["reliable"] and groups else ())


def sensitivity_sections(result: Sensitivity) -> list[Section]:
    found = result.rows
    rows = [
        {
            "Run": row["run"],
            "Evidence": _standing(row),
            labelled("MSY", result.unit): _trusted(row, "msy"),
            **{LABELS[name]: _trusted(row, name) for name in STATES},
            labelled("Advice", result.unit): row["advice"],
            "Status": "changes" if row["other_status"] else "",
        }
        for row in found
    ]
    notes = list(result.notes)
    if any(row["assumption"].startswith("prior") for row in found):
        notes.append("A prior moves by one standard deviation, but a factor of two at most; wider is twice as wide.")
    return [Section("Sensitivity", sensitivity_lines(result), rows, notes)]
