"""The paragraph of a report that says what was done."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "catches": "The data are the catches of {first} to {last}.",
    "catches_and_indices": "The data are the catches of {first} to {last}, with the abundance series {indices}.",
    "schaefer": "The production curve is that of Schaefer (1954).",
    "fox": "The production curve is that of Fox (1970).",
    "estimated_shape": "The production curve is that of Pella and Tomlinson (1969), with its shape estimated.",
    "fixed_shape": "The production curve is that of Pella and Tomlinson (1969), with its shape fixed at {shape:.3g}.",
    "shared": "The indices {indices} share one {parameter}.",
    "variant": "The variant of the model is: {variant}.",
    "priors": "Every prior is listed above.",
    "other_models": "For comparison, {models} models were also fitted.",
    "intervals": "The {level:percent} intervals come from {replicates:,} draws ({method}).",
    "rule": "The harvest control rule is {rule}.",
    "retrospective": "A retrospective analysis (Mohn 1999) removed the last years of data, one more in each run, up "
    "to {years}.",
    "hindcast": "Forecasts of the last index values were scored by the mean absolute scaled error, MASE (Hyndman and "
    "Koehler 2006), following Carvalho et al. (2021).",
    "stochastic": "The reference points allow for process error (Bordet and Rivest 2014).",
    "ices_rule": "Its trigger and its limit are those of ICES (2025).",
    "sensitivity": "In {runs} sensitivity runs, one assumption was changed at a time.",
    "biological_production": "Maximum biological production follows Caddy and Csirke (1983).",
    "no_base_case": "Production models were tried in {forms} forms, and none could serve as the base case.",
    "estimators": "The data-poor methods are {estimators}.",
    "gulland": "Gulland's estimator (Gulland 1971)",
    "cadima": "Cadima's estimator (Troadec 1977)",
    "garcia": "the estimators of Garcia et al. (1989)",
    "beddington_cooke": "Beddington and Cooke's estimator (Beddington and Cooke 1983)",
    "die_caddy": "the precautionary yield of Die and Caddy (1997)",
    "dcac": "the depletion-corrected average catch (MacCall 2009)",
    "catch_msy": "Catch-MSY (Martell and Froese 2013)",
    "db_sra": "DB-SRA (Dick and MacCall 2011)",
    "version": "All results were computed with surplusfit {version}.",
}
