PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-long test-reference lint bench priors records lowest translations docs figures

demo: $(VENV)/.installed
	$(BIN)/surplusfit assess iberian_sardine --sensitivity --out build/demo
	@echo
	@echo "Every run finds this stock below Bmsy and fished too hard, but the catch advice is not robust."
	@echo "None of the bundled real stocks gives robust advice: their series are short."

test: $(VENV)/.developer
	$(BIN)/python -m pytest -n 2 -m "not long"

# The slow tests: the manual, whole reports, the browser, every option under every method, and processes that fail.
test-long: $(VENV)/.developer
	$(BIN)/python -m pytest -n 2 -m long

# Only the tests that read the reference data. None of them may skip.
test-reference: $(VENV)/.developer
	@test -d "$$SURPLUSFIT_REFERENCE_DIR" || { echo "Set SURPLUSFIT_REFERENCE_DIR to the folder of reference data."; exit 1; }
	SURPLUSFIT_NO_SKIPS=1 $(BIN)/python -m pytest -n 2 -m reference

lint: $(VENV)/.developer
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m tools.docstrings

# The manual as a site in build/docs. A warning, such as one of a broken link, is a failure.
docs: $(VENV)/.developer
	$(BIN)/python -m sphinx --fresh-env --write-all --fail-on-warning --quiet docs build/docs
	@echo "The manual is build/docs/index.html"

# The manual's figures and screenshots, from its own examples.
figures: $(VENV)/.developer
	$(BIN)/python -m tools.figures

bench: $(VENV)/.developer
	$(BIN)/python -m tests.benchmarks $(ONLY)

# The Bayesian model's default priors, from the assessed stocks.
priors: $(VENV)/.developer
	$(BIN)/python -m tests.benchmarks.learn_priors

# Each estimator's past performance, from the assessed stocks, into the package and docs/explanation/validation.md.
records: $(VENV)/.developer
	$(BIN)/python -m tests.benchmarks.track_record --write

# The gettext catalogues, after a change to the English.
translations: $(VENV)/.developer
	$(BIN)/python -m tools.translations

# The tests, against the oldest version of each dependency that pyproject.toml allows.
lowest: $(VENV)/.developer
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --clear --python $(BIN)/python build/lowest
	$(BIN)/uv pip install --python build/lowest/bin/python --resolution lowest-direct -e ".[test,cluster]"
	build/lowest/bin/python -m pytest -n 2

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

$(VENV)/.developer: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[test,lint,docs,cluster]"
	touch $@ $(VENV)/.installed
