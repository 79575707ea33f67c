"""The result of ``assess``, and how it reads."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ._results import Row, Section, TableResult, labelled, percent, plain, public_fields, significant, with_unit
from .analysis.catch_options import KobeMatrix
from .analysis.cross_check import CrossCheck
from .analysis.diagnostics import Diagnostics
from .analysis.projection import Projection
from .analysis.uncertainty import Bootstrap
from .datapoor import Dcac, Estimate
from .datapoor.dcac import dcac_notes
from .history import History
from .models.fit import Fit, status_words
from .reference_points import LABELS, ReferencePoints, Status

_KEY_QUANTITIES = ("msy", "b_over_b_msy", "f_over_f_msy", "b_msy", "f_msy", "effort_msy")
_FAULTS = {
    "standard_errors": "imprecise",
    "bounds": "at a bound",
    "feasibility_edge": "on the edge",
    "regressors_vary": "no contrast",
    "own_optimum": "no optimum",
    "signs": "wrong sign",
    "observations": "too few years",
    "index_varies": "constant index",
    "interval_width": "imprecise",
    "finite_variances": "no variances",
    "production_curve": "extreme shape",
    "initial_depletion": "implausible start",
    "convergence": "not converged",
}


def _chance(share: float | None) -> str:
    """Replicates cannot show that anything is certain."""
    share = share or 0.0
    return "under 1%" if share < 0.005 else "over 99%" if share > 0.995 else percent(share)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Assessment(TableResult):
    """``table`` sets all the methods side by side. Whatever the data could not support is None.

    ``headline`` is the fit on which the status, the intervals and the advice rest. Without one,
    ``problems`` say what the data lack and ``next_steps`` what to try.
    """

    history: History
    headline: Fit | None
    fits: tuple[Fit, ...]
    settings: Mapping[str, Any]
    problems: tuple[str, ...]
    next_steps: tuple[str, ...]
    uncertainty: Bootstrap | None = None
    diagnostics: Diagnostics | None = None
    projection: Projection | None = None
    kobe_matrix: KobeMatrix | None = None
    cross_check: CrossCheck | None = None
    dcac: Dcac | None = None
    estimate: Estimate | None = None
    _dcac_options: tuple[Row, ...] = ()
    _dcac_mortality: float = 0.0

    @property
    def reliable(self) -> bool:
        """Whether there is a headline fit."""
        return self.headline is not None

    @property
    def reference_points(self) -> ReferencePoints | None:
        """Those of the headline."""
        return self.headline.reference_points if self.headline else None

    @property
    def status(self) -> Status | None:
        """That of the headline, where it has one."""
        return self.headline.status if self.headline and self.headline.status.overfished is not None else None

    @property
    def advice(self) -> float | None:
        """Next year's catch under the ICES-style rule."""
        return self.projection.advice if self.projection else None

    @property
    def verdict(self) -> str:
        """The conclusion in one sentence."""
        if self.status:
            return f"{status_words(self.status)} (end of {self.status.year})."
        if self.headline:
            return "This method gives an MSY, but no status and no advice."
        lack = (
            "No fit is reliable enough to rest on" if self.history._abundance or self.fits else "These are catches only"
        )
        return f"{lack}, so there is no status and no advice."

    def to_dict(self) -> dict[str, Any]:
        first = {name: getattr(self, name) for name in ("verdict", "reliable", "status", "reference_points", "advice")}
        rest = {name: value for name, value in public_fields(self).items() if name != "fits"}
        return dict(
            plain({"name": self.history.name, **first, **rest, "fits": self._rows, "dcac_options": self._dcac_options})
        )

    @property
    def _cautions(self) -> list[str]:
        checks = self.diagnostics._rows if self.diagnostics else plain(self.headline._checks) if self.headline else ()
        return [
            *(row["advice"] for row in checks if not row["passed"]),
            *(self.uncertainty.notes if self.uncertainty else ()),
        ]

    @property
    def _trust(self) -> str:
        count = len(self._cautions)
        return "The fit passed every severe check" + (
            f", with {count} caution{'s' * (count > 1)} to read." if count else " and raised no caution."
        )

    @property
    def _advice_text(self) -> str:
        if self.projection is None:
            return ""
        return (
            f"Advice for {self.projection.advice_year}: a catch of at most "
            f"{with_unit(self.advice, self.history.catch_unit)} "
            f"(ICES-style rule). The catch in {self.history.years[-1]} was "
            f"{with_unit(self.history.catch[-1], self.history.catch_unit)}."
        )

    @property
    def _chances(self) -> str:
        if self.uncertainty is None or self.uncertainty.probability_overfished is None or self.headline is None:
            return ""
        model, intervals = self.headline.model, self.uncertainty
        return (
            f"The chance that the stock is overfished (B below {model.overfished_below:g} Bmsy) is "
            f"{_chance(intervals.probability_overfished)}, and that of overfishing (F above "
            f"{'' if model.overfishing_above == 1 else f'{model.overfishing_above:g} '}Fmsy) is "
            f"{_chance(intervals.probability_overfishing)}."
        )

    @property
    def _key_rows(self) -> list[Row]:
        if self.headline is None:
            return []
        fit = self.headline
        known = {
            **fit._values,
            **{name: value for name, value in public_fields(fit.status).items() if value is not None},
        }
        rows: list[Row] = []
        for name in (name for name in _KEY_QUANTITIES if name in known):
            interval = (
                {f"{self.uncertainty.level:.0%} interval": self.uncertainty._interval(name)} if self.uncertainty else {}
            )
            rows.append({"Quantity": LABELS[name], "Estimate": known[name], **interval, "Unit": fit._unit(name)})
        return rows

    @property
    def _bound_note(self) -> list[str]:
        return self.uncertainty._bound_note(_KEY_QUANTITIES) if self.uncertainty else []

    @property
    def _title(self) -> str:
        return f"{self.history.name}, {self.history.years[0]} to {self.history.years[-1]}"

    def _verdict_sections(self) -> list[Section]:
        title = f"Verdict: {self._title}"
        if self.headline is None:
            return [
                Section(title, [self.verdict], notes=[*self.problems, *self.notes]),
                Section("What to try next", notes=self.next_steps),
            ]
        text = [self.verdict, self._advice_text, self._chances, self._trust]
        return [
            Section(
                title,
                [line for line in text if line],
                self._key_rows,
                [*self._bound_note, *self.notes, *self.headline._prior_notes()],
            )
        ]

    def _methods_section(self) -> Section:
        rows = []
        for row in self._rows:
            # A status that should not be quoted is left out.
            names = ("b_over_b_msy", "f_over_f_msy") if self.status else ()
            states = {LABELS[name]: row[name] if row["reliable"] else None for name in names}
            fault = _FAULTS.get(row["failed_check"], row["failed_check"].replace("_", " "))
            sound = "yes" if row["method"] in ("observation", "state-space") else "to compare"
            rows.append(
                {
                    "Method": row["method"],
                    "Curve": row["curve"].title(),
                    "Variant": row["variant"],
                    "Reliable": "HEADLINE" if row["headline"] else f"no: {fault}" if fault else sound,
                    labelled("MSY", self.history.catch_unit): row["msy"],
                    **states,
                    "AICc": "-" if math.isnan(row["aicc"]) else f"{row['aicc']:.1f}",
                }
            )
        notes = [
            "Equilibrium fits overstate MSY on a declining stock and process-error fits are imprecise: both are "
            "for comparison. AICc compares fits of one method only."
        ]
        if any(fit.model.method == "state-space" for fit in self.fits):
            notes.append("The state-space fits have vague default priors, which fit --method state-space lists.")
        regressions = [fit for fit in self.fits if fit.model.method in ("process", "equilibrium")]
        if regressions and len(self.history._abundance) > 1:
            notes.append(f"The regressions use one catch rate: {regressions[0].model._series[0].name}.")
        notes += dict.fromkeys(
            row["note"] for row in self._rows if row["failed_check"] == "not fitted" and self.headline
        )
        return Section("The methods side by side", rows=rows, notes=notes)

    def _data_poor_sections(self) -> list[Section]:
        unit, sections = self.history.catch_unit, []
        if self._dcac_options:
            rows = [
                {"Fall in biomass": percent(row["depletion_change"]), labelled("Sustainable yield", unit): row["dcac"]}
                for row in self._dcac_options
            ]
            text = (
                f"With M = {significant(self._dcac_mortality)}, by how far the stock has fallen over "
                "these years, as a share of its unfished size."
            )
            sections.append(
                Section("Depletion-corrected average catch", [text], rows, dcac_notes(self._dcac_mortality))
            )
        elif self.dcac:
            sections += self.dcac._sections()[:1]
        elif not self.headline:
            text = (
                f"The mean catch is {with_unit(float(self.history.catch.mean()), unit)}. "
                "It is sustainable only if the stock has not declined."
            )
            sections.append(Section("From the catches alone", [text]))
        return sections + (self.estimate._sections() if self.estimate else [])

    def _sections(self) -> list[Section]:
        sections = [*self._verdict_sections(), *([self._methods_section()] if self._rows else [])]
        sections += [*(self.cross_check._sections() if self.cross_check else []), *self._data_poor_sections()]
        if self.projection:
            sections += [
                replace(section, notes=self.projection.assumptions[:3]) for section in self.projection._sections()
            ]
        return sections + ([Section("Cautions", notes=self._cautions)] if self._cautions else [])
