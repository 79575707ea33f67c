import pytest

from surplusfit.messages.spelling import Spelling, spelt_as


@pytest.fixture(autouse=True)
def flags_in_errors():
    """These tests follow the reader's errors as a user of the command would."""
    with spelt_as(Spelling.FLAG):
        yield
