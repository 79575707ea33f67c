"""What each piece of evidence says of the status by itself, and what the answer would be without it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from .._results import Row, TableResult
from .._values import quantiles, tails
from ..cores import meanwhile
from ..errors import FitError, attempt
from ..limits import USUAL_LEVEL
from ..messages import message
from ..models.estimates import STATES, Draws, drawn_quantities
from ..models.evidence_names import INDEX, NATURAL_MORTALITY
from ..models.fit import Fit, need_a_fit
from ..models.model import Model

CATCHES, ALL = "catches", "all"
_CONFLICTS = ("evidence_agrees", "z_above_m")
_ENDS = ("", "_lower", "_upper")
_UNKNOWN = {f"{name}{end}": math.nan for name in STATES for end in _ENDS}
_WORTH_A_SECOND_CORE = 4  # runs


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EvidenceTable(TableResult):
    """The result of :func:`evidence_table`.

    Its ``table`` has a row for the ``catches``, one for each piece of evidence with the catches, and one for ``all``.
    Each gives ``b_over_b_msy`` and ``f_over_f_msy`` with their 95% limits. The columns that begin with ``without_``
    give the same from all the evidence except that piece. M goes with every piece, because surveys, Z and lengths say
    little of F/Fmsy without it.

    Attributes
    ----------
    conflict : tuple of str
        The two pieces that contradict each other, if any do.
    """

    conflict: tuple[str, ...] = ()
    _index = "evidence"


def need_pieces(fit: Fit, function: str) -> tuple[str, ...]:
    """Give the pieces of evidence of a fit, or stop if its model cannot tell them apart."""
    if not fit.model.pieces:
        raise FitError(f"{function} needs a Bayesian fit with the default priors, and this fit is: {fit.label}.")
    return fit.model.pieces


def evidence_table(fit: Fit) -> EvidenceTable:
    """Fit each piece of evidence alone with the catches, and fit again without that piece.

    The pieces are the ``index`` (all relative indices together), ``natural_mortality``, ``survey_biomass``,
    ``total_mortality``, ``mean_length`` and ``known_status``. The runs are short, so their limits are rough.

    Parameters
    ----------
    fit : Fit
        A Bayesian fit with the default priors.

    Returns
    -------
    EvidenceTable
        The status from each piece, and without it.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.BayesianModel("bluefish_simulated", survey_biomass=60_000).fit()
    >>> list(sf.evidence_table(fit).table.index)
    ['catches', 'index', 'survey_biomass', 'all']
    """
    need_a_fit(fit, "evidence_table")
    pieces = need_pieces(fit, "evidence_table")
    every = frozenset(pieces)
    of_species = every & {NATURAL_MORTALITY}
    alone = {CATCHES: frozenset[str](), **{piece: of_species | {piece} for piece in pieces}, ALL: every}
    without = {piece: every - {piece} for piece in pieces}
    assert fit.estimates.posterior is not None
    found = {every: _limits(fit.estimates.posterior)}
    wanted = [some for some in dict.fromkeys([*alone.values(), *without.values()]) if some not in found]
    other_half = partial(_runs, fit.model, wanted[1::2])
    with meanwhile(other_half, worth_it=len(wanted) >= _WORTH_A_SECOND_CORE) as of_other_half:
        found |= _runs(fit.model, wanted[::2]) | of_other_half()
    conflict = tuple(fit.details.get("conflict", ()))
    rows = []
    for name, some in alone.items():
        left_out = found[without[name]] if name in without else _UNKNOWN
        row = {"evidence": name, **found[some], **{f"without_{key}": value for key, value in left_out.items()}}
        rows.append({**row, "in_conflict": name in conflict})
    notes = [*fit.estimates.warning, *conflict_sentences(fit)]
    if conflict:
        notes.append(message("further.conflict_not_allowed_for"))
    if INDEX in pieces:
        notes.append(message("further.priors_without_index"))
    if any(math.isnan(limits[STATES[0]]) for limits in found.values()):
        notes.append(message("further.runs_failed"))
    return EvidenceTable(_rows=tuple(rows), conflict=conflict, notes=tuple(notes))


def conflict_sentences(fit: Fit) -> list[str]:
    """Give the warnings that name two pieces in conflict."""
    return [check.advice for check in fit.estimates.checks if check.name in _CONFLICTS and not check.passed]


def _limits(draws: Draws) -> Row:
    drawn, shares = drawn_quantities(draws), (0.5, *tails(USUAL_LEVEL))
    values = [value for name in STATES for value in quantiles(drawn[name], shares).tolist()]
    return dict(zip(_UNKNOWN, values, strict=True))


def _runs(model: Model, wanted: Sequence[frozenset[str]]) -> dict[frozenset[str], Row]:
    found: dict[frozenset[str], Row] = dict.fromkeys(wanted, _UNKNOWN)
    for pieces in wanted:
        with attempt():
            found[pieces] = _limits(model.draws_given(pieces))
    return found
