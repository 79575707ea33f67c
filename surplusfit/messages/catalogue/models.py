"""What each model says of itself: its description, the sentences of its traits, and a warning about its speed."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "description": "The assessment rests on the {title} model.",
    "observation_description": "The assessment rests on an observation-error model with {dynamics}, which assumes "
    "that there is no process error. It was fitted by least squares on {residuals}, from many starting values.",
    "annual_steps": "annual time steps",
    "continuous_dynamics": "continuous dynamics (Prager 1994)",
    "log_residuals": "log residuals",
    "plain_residuals": "untransformed residuals",
    "state_space_description": "The assessment rests on the state-space model of Pedersen and Berg (2017), with time "
    "steps of 1/{steps} year. It has process error in biomass and fishing mortality, and observation error in the "
    "catches and indices. The states were integrated out by the Laplace approximation.",
    "bayesian_description": "The assessment rests on a Bayesian state-space model, with annual time steps and "
    "lognormal process and observation errors. {default_priors} The posterior was sampled by Markov chain Monte "
    "Carlo, and convergence was judged as in Vehtari et al. (2021). The estimates are posterior medians.",
    "learnt_priors": "Its default priors were derived from fully assessed stocks (Ricard et al. 2012) and from "
    "simulated stocks.",
    "priors_of_0_2": "Its default priors are those of surplusfit 0.2, which were derived from fully assessed stocks "
    "(Ricard et al. 2012) and from simulated stocks.",
    "uses_priors_of_0_2": "This fit has the priors and advice of surplusfit 0.2, which tend to give too low an Fmsy.",
    "jabba_priors": "Its default priors are those of JABBA (Winker et al. 2018).",
    "equilibrium_warning": "An equilibrium fit gives no status, and it overestimates MSY if the stock has declined.",
    "process_error_warning": "Process-error regressions are imprecise, and they are biased if the index is noisy.",
    "state_space_priors": "The state-space fits have vague default priors. A fit with {option.method:state-space} "
    "lists them.",
    "use_total_mortality": "Use the fit against total mortality ({option.method:total-mortality}).",
    "numba_changed": "surplusfit cannot use all its optimisations with numba {version} ({reason}). Fits still work, "
    "but are slower. Upgrade surplusfit, or install an earlier numba.",
}
