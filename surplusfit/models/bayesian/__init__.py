"""The Bayesian state-space model, its priors and its sampler."""
