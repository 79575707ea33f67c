"""The titles, axes and legends of the Kobe plot and of the diagnostic figures, and how to read those."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "kobe": "Kobe plot",
    "draws": "Draws",
    "residuals": "Residuals",
    "residual": "Residual",
    "runs_test_passed": "{name}: runs test passed",
    "runs_test_failed": "{name}: runs test FAILED",
    "runs_test_not_made": "{name}: residuals, not tested",
    "qq": "Normal QQ plot",
    "normal_quantile": "Quantile of normal errors",
    "standardised_residual": "Standardised residual",
    "process_deviations": "Process deviations",
    "process_deviation": "Deviation in log biomass",
    "run_to": "To {year}",
    "unreliable_run_to": "To {year}, unreliable",
    "hindcast": "Hindcast of {name}: MASE {mase:.2f}",
    "forecast": "Forecast",
    "last_value": "Last value",
    "prior": "Prior",
    "posterior": "Posterior",
    "about_residuals": "The residuals of a series are green if their signs pass the runs test, and red if they do not. "
    "The band is three standard deviations wide on each side, as judged from the changes between consecutive "
    "residuals. It is therefore narrow where the residuals come in long runs.",
    "about_deviations": "Process deviations are the changes in biomass that production and the catch do not explain. "
    "A long run of one sign suggests that productivity has changed. In the QQ plot, normal errors follow the line.",
    "about_qq": "In the QQ plot, normal errors follow the line.",
    "about_densities": "Where a posterior looks like its prior, the data have added little.",
}
