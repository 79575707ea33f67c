"""What each model says of itself: its description, and the sentences of its traits."""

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
    "jabba_priors": "Its default priors are those of JABBA (Winker et al. 2018).",
}
