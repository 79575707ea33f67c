"""The names of quantities, methods and variants of models, as they stand in sentences, tables and figures."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "msy": "MSY",
    "b_msy": "Bmsy",
    "f_msy": "Fmsy",
    "effort_msy": "Effort at MSY",
    "b_over_b_msy": "B/Bmsy",
    "f_over_f_msy": "F/Fmsy",
    "biomass": "Biomass",
    "base_case": "Base case",
    # Each describes a fit or a model, as in "the equilibrium fit".
    "bayesian": "Bayesian",
    "observation_error": "observation-error",
    "state_space": "state-space",
    "process_error": "process-error",
    "equilibrium": "equilibrium",
    "total_mortality": "total-mortality",
    # The parts of a fit's label that follow its method.
    "curve_with_shape": "{curve} (m = {shape:.3g})",
    "start_fixed": "B0 fixed",
    "start_estimated": "B0 estimated",
    "start_given": "B0 = {depletion:g} K",
    "continuous": "continuous",
    "seasonal": "seasonal",
    "effort_as_f": "effort as F",
    "robust": "robust",
    "drifting": "drifting",
    "regimes": "regimes",
    "covariate": "covariate",
    "stochastic_points": "stochastic reference points",
    "jabba_preset": "JABBA preset",
    "effort_averaged": "effort averaged over {years} years",
    "of_yield": "yield",
    "of_catch_rate": "catch rate",
}
