"""The status of a stock in the words of each convention. Entries with no prefix serve the US and Kobe conventions."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    # The whole status.
    "us_neither": "Not overfished, and no overfishing",
    "us_overfishing_only": "Not overfished, but overfishing is occurring",
    "us_overfished_only": "Overfished, but no overfishing",
    "us_both": "Overfished, and overfishing is occurring",
    "kobe_neither": "Not overfished, and not subject to overfishing",
    "kobe_overfishing_only": "Not overfished, but subject to overfishing",
    "kobe_overfished_only": "Overfished, but not subject to overfishing",
    "kobe_both": "Overfished, and subject to overfishing",
    "ices_neither": "Stock size is above MSY Btrigger, and fishing pressure is sustainable",
    "ices_overfishing_only": "Stock size is above MSY Btrigger, but fishing pressure is too high",
    "ices_overfished_only": "Stock size is below MSY Btrigger, but fishing pressure is sustainable",
    "ices_both": "Stock size is below MSY Btrigger, and fishing pressure is too high",
    # One side of it, on a card of the advice sheet.
    "not_overfished": "Not overfished",
    "overfished": "Overfished",
    "us_no_overfishing": "No overfishing",
    "us_overfishing": "Overfishing is occurring",
    "kobe_no_overfishing": "Not subject to overfishing",
    "kobe_overfishing": "Subject to overfishing",
    "ices_not_overfished": "Stock size is above MSY Btrigger",
    "ices_overfished": "Stock size is below MSY Btrigger",
    "ices_no_overfishing": "Fishing pressure is sustainable",
    "ices_overfishing": "Fishing pressure is too high",
    # Under a percentage, on such a card.
    "biomass_caption": "Probability that the stock is overfished",
    "fishing_caption": "Probability of overfishing",
    "ices_biomass_caption": "Probability of a stock size below MSY Btrigger",
    "ices_fishing_caption": "Probability that fishing pressure is too high",
    # The line on biomass, in a legend.
    "threshold": "Overfished",
    "ices_threshold": "MSY Btrigger",
    # A threshold, such as "0.5 Bmsy".
    "multiple": "{multiple:g} {reference_point}",
    "thresholds": "The thresholds are {biomass_threshold} and {fishing_threshold}.",
    "definitions": '"Overfished" means that biomass is below {biomass_threshold}, and "overfishing" means that F is '
    "above {fishing_threshold}.",
    "ices_definitions": "MSY Btrigger is {biomass_threshold}, and fishing pressure is too high when F is above "
    "{fishing_threshold}.",
    # The blanks "overfished" and "overfishing" hold probabilities, such as "12%" or "over 99%".
    "probabilities": "The probability that the stock is overfished (B below {biomass_threshold}) is {overfished}, "
    "and the probability of overfishing (F above {fishing_threshold}) is {overfishing}.",
    "ices_probabilities": "The probability that the stock is below MSY Btrigger ({biomass_threshold}) is "
    "{overfished}, and the probability that fishing pressure is too high (F above {fishing_threshold}) is "
    "{overfishing}.",
    "weak_verdict": "Weak evidence: the probability that the stock is overfished is {overfished}, and the "
    "probability of overfishing is {overfishing} (end of {year}).",
    "ices_weak_verdict": "Weak evidence: the probability that the stock is below MSY Btrigger is {overfished}, and "
    "the probability that fishing pressure is too high is {overfishing} (end of {year}).",
    "weak_probabilities": "The evidence is weak: the probability that the stock is overfished is {overfished}, and "
    "the probability of overfishing is {overfishing}.",
    "ices_weak_probabilities": "The evidence is weak: the probability that the stock is below MSY Btrigger is "
    "{overfished}, and the probability that fishing pressure is too high is {overfishing}.",
    "small_probability": "On weak evidence, such a small probability is often an underestimate.",
    "close_on_biomass": "Whether the stock is overfished is uncertain: the probability is {overfished}.",
    "close_on_fishing": "Whether there is overfishing is uncertain: its probability is {overfishing}.",
    "close_on_both": "This status is uncertain: the probability that the stock is overfished is {overfished}, and "
    "the probability of overfishing is {overfishing}.",
    "ices_close_on_biomass": "Whether the stock is below MSY Btrigger is uncertain: the probability is {overfished}.",
    "ices_close_on_fishing": "Whether fishing pressure is too high is uncertain: the probability is {overfishing}.",
    "ices_close_on_both": "This status is uncertain: the probability that the stock is below MSY Btrigger is "
    "{overfished}, and the probability that fishing pressure is too high is {overfishing}.",
    # Here the blanks hold numbers of stocks.
    "count_of_stocks": "Stocks with a status: {stocks}. Overfished: {overfished}. Subject to overfishing: "
    "{overfishing}.",
    "ices_count_of_stocks": "Stocks with a status: {stocks}. Below MSY Btrigger: {overfished}. With fishing "
    "pressure too high: {overfishing}.",
}
