"""The errors and the warning that surplusfit raises."""


class SurplusfitError(Exception):
    """Base of every error that surplusfit raises on purpose."""


class DataError(SurplusfitError, ValueError):
    """The data or an option cannot be used. The message gives the place, the cause and the mend."""


class FitError(SurplusfitError):
    """A fit or an analysis cannot be made at all. One that runs but is doubtful comes back unreliable."""


class SurplusfitWarning(UserWarning):
    """A formula gave a number that should not be taken at face value."""
