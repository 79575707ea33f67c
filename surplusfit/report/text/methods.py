"""A paragraph on what was done, with its references."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..._formatting import listed
from ..._version import __version__
from ...assessment.result import Assessment
from ...conventions import CONVENTIONS
from ...models.fit import Fit
from .assessment import thresholds
from .section import Section

_CURVES = {"schaefer": "that of Schaefer (1954)", "fox": "that of Fox (1970)"}
_ESTIMATORS = {
    "gulland": "Gulland's estimator (Gulland 1971)",
    "cadima": "Cadima's (Troadec 1977)",
    "garcia": "those of Garcia et al. (1989)",
    "beddington-cooke": "Beddington and Cooke's",
    "die-caddy": "Die and Caddy's careful yield",
    "dcac": "the depletion-corrected average catch",
    "catch-msy": "Catch-MSY (Martell and Froese 2013)",
    "db-sra": "DB-SRA (Dick and MacCall 2011)",
}
# By authors and year: the rest of the reference, or in brackets what the paper is cited for.
_REFERENCES = {
    ("Caddy and Csirke", 1983): "Approximations to sustainable yield for exploited and unexploited stocks. "
    "Oceanogr. Trop. 18(1): 3-15.",
    ("Dick and MacCall", 2011): "[Depletion-based stock reduction analysis.]",
    ("Fox", 1970): "An exponential surplus-yield model for optimizing exploited fish populations. "
    "Trans. Am. Fish. Soc. 99(1): 80-88.",
    ("Garcia et al.", 1989): "Estimating surplus production and maximum sustainable yield from biomass data when "
    "catch and effort time series are not available. Fish. Res. 8: 13-23.",
    ("Gulland", 1971): "The Fish Resources of the Ocean. Fishing News (Books), West Byfleet. 255 pp.",
    ("Martell and Froese", 2013): "[MSY from catches and resilience.]",
    ("Pedersen and Berg", 2017): "[The continuous-time state-space model of SPiCT.]",
    ("Prager", 1994): "[The continuous production model of ASPIC.]",
    ("Ricard et al.", 2012): "[The RAM Legacy Stock Assessment Database.]",
    ("Schaefer", 1954): "Some aspects of the dynamics of populations, important for the management of the commercial "
    "fisheries. Bull. Inter-American Trop. Tuna Comm. 1(2).",
    ("Troadec", 1977): "Méthodes semi-quantitatives d'évaluation. FAO Fish. Circ. 701: 131-141.",
    ("Vehtari et al.", 2021): "[Rank-normalised R-hat and effective draws.]",
    ("Winker et al.", 2018): "[JABBA.]",
}


def _of_the_fit(assessment: Assessment, fit: Fit) -> Iterator[str]:
    outline, model = fit.model.outline, fit.model
    shape = "estimated" if outline.shape is None else f"fixed at {outline.shape:.3g}"
    curve = _CURVES.get(model.curve, f"Pella and Tomlinson's, with its shape {shape}")
    yield f"The assessment rests on {outline.description}."
    yield f"The production curve is {curve}" + (f"; the variant is: {outline.variant}." if outline.variant else ".")
    yield outline.creep
    if fit.priors:
        yield "Every prior is listed above."
    titles = dict.fromkeys(other.model.traits.title for other in assessment.fits)
    if others := [title for title in titles if title != outline.title]:
        yield f"For comparison, {listed(others)} models were fitted too."
    if intervals := assessment.uncertainty:
        yield f"The {intervals.level:.0%} intervals come from {intervals.replicates:,} replicates ({intervals.method})."
    if assessment.status:
        words, (low, high) = CONVENTIONS[model.convention], thresholds(model)
        yield f'"{words.biomass[1]}" means a biomass under {low}, and {words.high_fishing} an F above {high}.'
    if (scenarios := assessment.catch_scenarios) and scenarios.advice is not None:
        yield f"The harvest rule is {scenarios.rule}. {scenarios.interim}".strip()
    if diagnostics := assessment.diagnostics:
        peels = len(diagnostics.retrospective.rows)
        yield f"A retrospective analysis left out the last years, one more at a time up to {peels}."
    if runs := assessment.sensitivity:
        yield f"In {len(runs.rows) - 1} further runs, one assumption was changed at a time."
    if assessment.biological_production:
        yield "Maximum biological production follows Caddy and Csirke (1983)."


def _sentences(assessment: Assessment) -> Iterator[str]:
    history, fit = assessment.history, assessment.headline
    series = [index.name for index in (fit.model.outline.series if fit else history.abundance)]
    indices = f", with the abundance series {listed(series)}" * bool(series)
    yield f"The data are the catches of {history.years[0]} to {history.years[-1]}{indices}."
    if fit:
        yield from _of_the_fit(assessment, fit)
    elif assessment.fits:
        yield f"Production models were tried in {len(assessment.rows)} forms, and the answer rests on none."
    methods = [row["method"] for row in assessment.tables["msy_by_method"]]
    if used := [words for name, words in _ESTIMATORS.items() if any(method.startswith(name) for method in methods)]:
        yield f"The data-poor methods are {listed(used)}."
    yield f"All was computed with surplusfit {__version__}."


def methods_paragraph(assessment: Assessment) -> list[Section]:
    paragraph = " ".join(filter(None, _sentences(assessment)))
    cited = [
        f"{authors} ({year}). {rest}"
        for (authors, year), rest in _REFERENCES.items()
        if re.search(rf"{re.escape(authors)} \(?{year}", paragraph)
    ]
    return [Section(text=[paragraph]), *([Section("References", notes=cited)] if cited else [])]
