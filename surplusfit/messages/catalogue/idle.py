"""Why a setting had nothing to act on. Each reason starts the sentence ``words.no_effect``."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "no_bare_fit": "Each result has its own advice and intervals",
    "no_index": "With no index there is no fit",
    "no_msy": "There is no MSY",
    "no_base_case": "There is no base case",
    "no_status": "There is no status",
    "no_advice": "There is no advice",
    "no_cross_check": "There is no cross-check",
    "no_such_data": "This {method} fit needs no such data",
    "no_such_evidence": "This fit makes no use of such evidence",
    "no_further_evidence": "There is no Bayesian fit with the default priors",
    "closed_loop": "This is a closed-loop test",
    "other_runs": "the other runs of the file",
    "catch_only": "These methods need only the catches",
    "dcac": "DCAC needs only the catches",
    "prior_on": "the prior on {names}",
}
