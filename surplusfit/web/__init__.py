"""The local page: a front that fills the settings from a form, starts jobs in workers, and shows the results."""
