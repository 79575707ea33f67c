"""Every example in a public docstring runs, and prints what it shows."""

import doctest

import pytest

from tools.public import public_objects

EXAMPLES = {name: found.__doc__ for name, found in public_objects() if ">>>" in (found.__doc__ or "")}


@pytest.mark.long
@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(EXAMPLES[name], {}, name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0
