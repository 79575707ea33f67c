"""What a batch says of its stocks."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "unknown_stocks": Entry(
        "The settings name one stock that is not in the data: {example}.",
        "The settings name {count} stocks that are not in the data, such as {example}.",
    ),
    "worker_failed": "The worker failed ({error}), through no fault of the stock. {detail}",
    "bug": "This is a bug in surplusfit ({error}), and no fault of the stock. {detail}",
    "not_assessed": Entry("One stock was not assessed. {reason}", "{count} stocks were not assessed. {reason}"),
    "nothing_to_compare": "No stock has a reliable fit, so there is nothing to compare.",
    "basis": Entry(
        "This is based on the one stock with a reliable fit.",
        "This is based on the {count} stocks with a reliable fit.",
    ),
    "ratio": (
        "A ratio is an estimator's MSY divided by the fit's. Each stock gives its median over the years at that level "
        "of fishing."
    ),
    "main_cause": (
        "For the one-year estimators the main cause is {cause}. It typically moves an estimate by {share:percent}."
    ),
    "without_mortality": Entry(
        "One of these stocks has no M. For it the estimators were given the fitted Fmsy, which makes them look better "
        "than they are and hides that cause. The estimators that need M are left out.",
        "{count} of these stocks have no M. For them the estimators were given the fitted Fmsy, which makes them look "
        "better than they are and hides that cause. The estimators that need M are left out.",
    ),
}
