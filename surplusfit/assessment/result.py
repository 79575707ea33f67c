"""The result of ``assess``."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from .._results import JsonData, Row, TableResult, data_frame, plain, public_fields, wording
from ..advice.catch_options import KobeMatrix
from ..advice.information import ValueOfInformation
from ..advice.projection import Projection
from ..advice.scenarios import CatchScenarios
from ..analysis.cross_check import CrossCheck
from ..analysis.diagnostics import Diagnostics
from ..analysis.evidence import EvidenceTable
from ..analysis.uncertainty import Bootstrap
from ..data.history import History
from ..datapoor import BiologicalProduction, CatchOnly, Dcac, Estimate
from ..messages import Kind, Message
from ..messages.languages import ENGLISH, checked_language
from ..messages.message import retold, stored_note
from ..models.checks import CheckRow
from ..models.common_sense import more_than_noise
from ..models.fit import Fit, check_rows
from ..reference_points import ReferencePoints, Status
from .comparison import Comparison
from .runs import Advice, Run, run_from
from .sensitivity import Sensitivity

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Assessment(TableResult):
    """The result of :func:`assess`. Whatever the data could not support is None.

    Its ``table`` sets all the methods side by side.

    Attributes
    ----------
    history : History
        The data.
    headline : Fit or None
        The base case: the fit on which the status, the intervals and the advice rest.
    best_fit : Fit or None
        The reliable observation-error fit with the lowest AICc, or else a state-space fit. If you named a method, it is
        the base case.
    fits : tuple of Fit
        Every fit that was made.
    problems, next_steps : tuple of str
        What the data lack if there is no base case, and what to try.
    withheld : str
        Why there is no advice, if the base case gives a status and cannot support advice.
    notes : tuple of str
        Remarks on the choice of the base case, and on anything that was left out.
    settings : dict
        The settings of the call.
    uncertainty, diagnostics, projection, catch_scenarios, kobe_matrix, cross_check : object
        The results of the analyses of the base case, from :func:`bootstrap`, :func:`diagnose` and so on.
    estimate, dcac, catch_msy, db_sra, biological_production : object
        The results of the data-poor methods.
    sensitivity : Sensitivity or None
        The sensitivity runs, if you asked for them.
    comparison : Comparison or None
        The alternatives of a run file, if it has any.
    value_of_information, evidence_table : object
        For a Bayesian base case with the default priors. The second needs several pieces of evidence.
    """

    history: History
    headline: Fit | None
    fits: tuple[Fit, ...]
    settings: Mapping[str, Any]
    problems: tuple[str, ...]
    next_steps: tuple[str, ...]
    best_fit: Fit | None = None
    uncertainty: Bootstrap | None = None
    diagnostics: Diagnostics | None = None
    projection: Projection | None = None
    kobe_matrix: KobeMatrix | None = None
    cross_check: CrossCheck | None = None
    dcac: Dcac | None = None
    catch_scenarios: CatchScenarios | None = None
    withheld: str = ""
    estimate: Estimate | None = None
    catch_msy: CatchOnly | None = None
    db_sra: CatchOnly | None = None
    biological_production: BiologicalProduction | None = None
    sensitivity: Sensitivity | None = None
    comparison: Comparison | None = None
    evidence_table: EvidenceTable | None = None
    value_of_information: ValueOfInformation | None = None
    _yields: tuple[Row, ...] = ()
    _yield_checks: tuple[Row, ...] = ()
    _further_points: tuple[Row, ...] = ()
    _dcac_options: tuple[Row, ...] = ()
    _dcac_mortality: float = 0.0
    _round_matrix: KobeMatrix | None = None
    _language: str = ENGLISH

    @classmethod
    def upgraded(cls, state: Row) -> Row:
        notes = tuple(_with_its_kind(note) for note in state["notes"])
        return {"best_fit": state["headline"], **state, "notes": notes}

    @property
    def reliable(self) -> bool:
        """Whether there is a base case."""
        return self.headline is not None

    @property
    def reference_points(self) -> ReferencePoints | None:
        """The reference points of the base case."""
        return self.headline.reference_points if self.headline else None

    @property
    def status(self) -> Status | None:
        """The status of the base case, where it has one."""
        return self.headline.status if self.headline and self.headline.status.overfished is not None else None

    @property
    def evidence(self) -> str:
        """``"good"``, ``"weak"`` or ``"none"``: how much the data say of the status."""
        if self.headline is None or self.status is None:
            return "none"
        if graded := self.headline.estimates.evidence:
            return graded
        if self.withheld or "interval_width" in self.headline.estimates.failed:
            return "weak"
        series = self.headline.model.outline.series or self.history.abundance
        return "good" if more_than_noise(series).passed else "weak"

    @property
    def advice(self) -> float | None:
        """The catch for the advice year under the rule."""
        return self.projection.advice if self.projection else None

    @property
    def msy_by_method(self) -> pd.DataFrame:
        """Each method's MSY with its limits, and its usual ``record_ratio`` to the MSY of a full assessment."""
        return data_frame(self._yields, "method")

    @property
    def further_points(self) -> pd.DataFrame:
        """With their limits: F0.1, two thirds of the effort at MSY and, given M, maximum biological production."""
        return data_frame(self._further_points, "quantity")

    @property
    def kobe_matrix_round(self) -> KobeMatrix | None:
        """The Kobe matrix of the report, with round catches. Those of ``kobe_matrix`` are shares of MSY."""
        return self._round_matrix

    @property
    def dcac_mortality(self) -> float:
        """The natural mortality behind the table of DCAC options."""
        return self._dcac_mortality

    @property
    def verdict(self) -> str:
        """The conclusion in a sentence, and then whatever qualifies it."""
        verdict: str = wording().verdict_of(self)
        return retold(verdict, self.language) if self.language != ENGLISH else verdict

    @property
    def data_used(self) -> str:
        """The line of the printed verdict that names the columns of the catch and of the indices."""
        line: str = wording().data_used_by(self)
        return retold(line, self.language) if self.language != ENGLISH else line

    @property
    def language(self) -> str:
        """The language in which the verdict is shown. Stored notes, tables and JSON are always in English."""
        return self._language

    def summary(self, *, language: str | None = None) -> str:
        """Give the assessment as text for people.

        Parameters
        ----------
        language : str, optional
            The language of the verdict. The rest is in English.

        Returns
        -------
        str
            What the command prints with ``--full``.
        """
        return str(wording().as_text(replace(self, _language=checked_language(language or self.language))))

    def plot(self) -> Figure:
        """Draw the catches, the status through the years and the Kobe plot, or with no status the data.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure, which pyplot does not know. Save it with its ``savefig``.
        """
        figure: Figure = wording().figure_of(self)
        return figure

    def to_dict(self) -> JsonData:
        in_english = replace(self, _language=ENGLISH)
        first = {
            name: getattr(in_english, name)
            for name in ("verdict", "data_used", "evidence", "reliable", "status", "reference_points", "advice")
        }
        rest = {name: value for name, value in public_fields(self).items() if name != "fits"}
        tables = {"fits" if name == "table" else name: rows for name, rows in self.tables.items()}
        return dict(plain({"name": self.history.name, **first, **rest, **tables}))

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        return {
            "table": self._rows,
            "dcac_options": self._dcac_options,
            "msy_by_method": self._yields,
            "msy_checks": self._yield_checks,
            "further_points": self._further_points,
        }


def _with_its_kind(note: str) -> str:
    """Releases up to 0.2.0 stored notes as plain text, in these words, so their kinds are found once on opening."""
    if isinstance(note, Message):
        return note
    if note.startswith(("The headline is the fit ", "Beside it stands ")):
        return stored_note(note, Kind.CHOICE_OF_FIT)
    if ": left out. " in note:
        return stored_note(note, Kind.STEP_LEFT_OUT)
    if note.endswith(" had no effect."):
        return stored_note(note, Kind.NO_EFFECT)
    return note


def noted(assessment: Assessment, *notes: str) -> Assessment:
    return replace(assessment, notes=(*assessment.notes, *notes))


def run_of_assessment(assessment: Assessment) -> Run:
    """Give the base case in the form in which runs are compared."""
    history, projection = assessment.history, assessment.projection
    why_none = assessment.problems[0] if assessment.problems else assessment.withheld
    advice = Advice(assessment.advice, projection.advice_year if projection else None, why_none)
    return run_from(assessment.headline, assessment.uncertainty, advice, history.name, history.catch_unit)


def checks_of(assessment: Assessment) -> Sequence[CheckRow]:
    """Give the checks of the base case."""
    if assessment.diagnostics:
        return assessment.diagnostics.rows
    return check_rows(assessment.headline) if assessment.headline else ()


def cautions_of(assessment: Assessment) -> list[str]:
    cautions = [row["advice"] for row in checks_of(assessment) if not row["passed"]]
    return [*cautions, *(assessment.uncertainty.notes if assessment.uncertainty else ())]
