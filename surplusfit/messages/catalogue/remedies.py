"""What a failed check suggests. Each remedy follows the word "Try"."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "try": "Try {remedies:or}.",
    "more_data": "Only more data can settle this, above all from years with other levels of fishing.",
    "growth": "a prior on r ({option.resilience})",
    "start": "a value for the initial depletion ({option.initial_depletion})",
    "sigma": "a prior on a sigma ({option.priors})",
    "fixed_shape": "the Schaefer or Fox curve ({option.curve})",
    "more_steps": "more time steps ({option.steps_per_year})",
    "more_draws": "more draws ({option.draws})",
    "fewer_indices": "fewer indices",
    "state_space": "the state-space model",
}
