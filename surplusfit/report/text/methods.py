"""A paragraph on what was done, with its references."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..._version import __version__
from ...assessment.result import Assessment
from ...conventions import vocabulary_of
from ...data.index import Index
from ...messages import message
from ...messages.phrases import sentences
from ...models.fit import Fit
from ...references import Citation, references_for
from .section import Section
from .status import thresholds


class _Statement(NamedTuple):
    """A sentence of the paragraph, with the papers that it cites."""

    text: str
    citations: Sequence[Citation] = ()


# By the name of a curve, the catalogue's key for it and the paper that this cites.
_CURVES = {
    "schaefer": ("methods_paragraph.schaefer", ("Schaefer", 1954)),
    "fox": ("methods_paragraph.fox", ("Fox", 1970)),
}
# The same by how the name of an estimator begins.
_ESTIMATORS: dict[str, tuple[str, Citation]] = {
    "gulland": ("methods_paragraph.gulland", ("Gulland", 1971)),
    "cadima": ("methods_paragraph.cadima", ("Troadec", 1977)),
    "garcia": ("methods_paragraph.garcia", ("Garcia et al.", 1989)),
    "beddington-cooke": ("methods_paragraph.beddington_cooke", ("Beddington and Cooke", 1983)),
    "die-caddy": ("methods_paragraph.die_caddy", ("Die and Caddy", 1997)),
    "dcac": ("methods_paragraph.dcac", ("MacCall", 2009)),
    "catch-msy": ("methods_paragraph.catch_msy", ("Martell and Froese", 2013)),
    "db-sra": ("methods_paragraph.db_sra", ("Dick and MacCall", 2011)),
}


def methods_paragraph(assessment: Assessment) -> list[Section]:
    statements = list(_statements(assessment))
    paragraph = Section(text=[sentences(*(statement.text for statement in statements))])
    cited = {citation for statement in statements for citation in statement.citations}
    references = references_for(cited)
    return [paragraph, Section("References", notes=references)] if references else [paragraph]


def _statements(assessment: Assessment) -> Iterator[_Statement]:
    yield _on_the_data(assessment)
    if assessment.headline:
        yield from _on_the_model(assessment, assessment.headline)
        yield from _on_the_analyses(assessment, assessment.headline)
    elif assessment.fits:
        yield _Statement(message("methods_paragraph.no_base_case", forms=len(assessment.rows)))
    yield from _on_the_estimators(assessment)
    yield _Statement(message("methods_paragraph.version", version=__version__))


def _on_the_data(assessment: Assessment) -> _Statement:
    history, fit = assessment.history, assessment.headline
    first, last = history.years[0], history.years[-1]
    series = fit.model.outline.series if fit else history.abundance
    if not series:
        return _Statement(message("methods_paragraph.catches", first=first, last=last))
    names = [index.name for index in series]
    return _Statement(message("methods_paragraph.catches_and_indices", first=first, last=last, indices=names))


def _on_the_model(assessment: Assessment, fit: Fit) -> Iterator[_Statement]:
    outline = fit.model.outline
    yield _Statement(outline.description, outline.citations)
    yield _on_the_curve(fit)
    if outline.variant:
        yield _Statement(message("methods_paragraph.variant", variant=outline.variant))
    yield _Statement(outline.creep)
    for parameter in ("q", "sigma"):
        for group in _groups(getattr(fit.model, f"shared_{parameter}", None) or {}, outline.series):
            yield _Statement(message("methods_paragraph.shared", indices=group, parameter=parameter))
    if fit.priors:
        yield _Statement(message("methods_paragraph.priors"))
    title_by_method = {other.model.method: other.model.traits.title for other in assessment.fits}
    others = [title for method, title in title_by_method.items() if method != fit.model.method]
    if others:
        yield _Statement(message("methods_paragraph.other_models", models=others))


def _groups(group_by_index: Mapping[str, str], series: Sequence[Index]) -> list[list[str]]:
    """Give the names of the indices in each group that has several."""
    groups: dict[str, list[str]] = {}
    for index in series:
        groups.setdefault(group_by_index.get(index.name, index.name), []).append(index.name)
    return [names for names in groups.values() if len(names) > 1]


def _on_the_curve(fit: Fit) -> _Statement:
    if fit.model.curve in _CURVES:
        key, citation = _CURVES[fit.model.curve]
        return _Statement(message(key), [citation])
    shape, cited = fit.model.outline.shape, [("Pella and Tomlinson", 1969)]
    if shape is None:
        return _Statement(message("methods_paragraph.estimated_shape"), cited)
    return _Statement(message("methods_paragraph.fixed_shape", shape=shape), cited)


def _on_the_analyses(assessment: Assessment, fit: Fit) -> Iterator[_Statement]:
    intervals, scenarios = assessment.uncertainty, assessment.catch_scenarios
    if intervals:
        level, replicates, method = intervals.level, intervals.replicates, intervals.method
        yield _Statement(message("methods_paragraph.intervals", level=level, replicates=replicates, method=method))
    if assessment.status:
        yield _Statement(message(vocabulary_of(fit.model.convention).definitions, **thresholds(fit.model)))
    if scenarios and scenarios.advice is not None:
        yield _Statement(message("methods_paragraph.rule", rule=scenarios.rule))
        if assessment.settings.get("rule") == "ices":
            yield _Statement(message("methods_paragraph.ices_rule"), [("ICES", 2025)])
        yield _Statement(scenarios.interim)
    if assessment.diagnostics and assessment.diagnostics.retrospective.rows:
        years_removed = len(assessment.diagnostics.retrospective.rows)
        yield _Statement(message("methods_paragraph.retrospective", years=years_removed), [("Mohn", 1999)])
    if assessment.diagnostics and assessment.diagnostics.hindcast:
        yield _Statement(
            message("methods_paragraph.hindcast"), [("Hyndman and Koehler", 2006), ("Carvalho et al.", 2021)]
        )
    if "deterministic" in fit.details:
        yield _Statement(message("methods_paragraph.stochastic"), [("Bordet and Rivest", 2014)])
    if assessment.sensitivity:
        _base_case, *runs = assessment.sensitivity.rows
        yield _Statement(message("methods_paragraph.sensitivity", runs=len(runs)))
    if assessment.biological_production:
        yield _Statement(message("methods_paragraph.biological_production"), [("Caddy and Csirke", 1983)])


def _on_the_estimators(assessment: Assessment) -> Iterator[_Statement]:
    methods = [row["method"] for row in assessment.tables["msy_by_method"]]
    used = [entry for prefix, entry in _ESTIMATORS.items() if any(method.startswith(prefix) for method in methods)]
    if used:
        names = [message(key) for key, _ in used]
        citations = [citation for _, citation in used]
        yield _Statement(message("methods_paragraph.estimators", estimators=names), citations)
