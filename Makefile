PYTHON ?= python3
SCALE ?= paper
ARGS ?=

BIN := .venv/bin
READY := .venv/.installed
# Each of these published studies is held against the one after its colon.
AGAINST := rematch:compare-equivalent rematch-taillard:taillard rematch-vrf:vrf gvns_no_shake:compare-equivalent
other_of = $(addprefix --against results/published/,$(patsubst $(1):%,%,$(filter $(1):%,$(AGAINST))))

.PHONY: setup quick tune race compare rematch ten-problems ablation published instances docs test lint bench pins

setup: $(READY)

$(READY): pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "nifsp needs Python 3.11 or newer: make PYTHON=python3.12 ...")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	test -x $(BIN)/uv || $(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet $(if $(PYTHONDONTWRITEBYTECODE),--compile-bytecode) --python $(BIN)/python --constraint requirements.txt --editable '.[cluster,dev,docs]'
	touch $@

quick: $(READY)
	$(BIN)/nifsp run tune scale=quick $(ARGS)
	$(BIN)/nifsp run compare scale=quick $(ARGS)

tune race compare: $(READY)
	$(BIN)/nifsp run $@ scale=$(SCALE) $(ARGS)

# The design in conf/study/rematch.yaml is for this scale. VRF's instances are fetched, so they come last.
rematch: SCALE = equivalent
rematch: TUNED = scale=$(SCALE) tuned=results/rematch_race-$(SCALE)
rematch: $(READY)
	$(BIN)/nifsp run rematch_race scale=$(SCALE) $(ARGS)
	$(BIN)/nifsp run rematch $(TUNED) $(ARGS)
	$(if $(filter equivalent,$(SCALE)),$(BIN)/nifsp report results/rematch-$(SCALE) $(call other_of,rematch))
	$(BIN)/nifsp run rematch $(TUNED) instances=taillard out=results/rematch-taillard-$(SCALE) $(ARGS)
	$(BIN)/nifsp instances fetch vrf_large
	$(BIN)/nifsp run rematch $(TUNED) instances=vrf_large subset.first=1 out=results/rematch-vrf-$(SCALE) $(ARGS)

ten-problems: $(READY)
	$(BIN)/nifsp run examples/ten_problems_race.yaml $(ARGS)
	$(BIN)/nifsp run examples/ten_problems.yaml tuned=results/ten_problems_race $(ARGS)

ablation: $(READY)
	$(BIN)/nifsp run examples/ablation.yaml tuned=results/published/rematch_race $(ARGS)

published: $(READY)
	$(foreach study,$(wildcard results/published/*),$(BIN)/nifsp report $(study) $(call other_of,$(notdir $(study))) &&) true
	$(BIN)/python docs/exhibits.py
	$(BIN)/python docs/problems.py

instances: $(READY)
	$(BIN)/nifsp instances fetch ruiz

docs: $(READY)
	$(BIN)/sphinx-build --fail-on-warning --quiet --fresh-env docs site

test: $(READY)
	$(BIN)/pytest --numprocesses auto --dist worksteal $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)

pins: $(READY)
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header --no-annotate \
		pyproject.toml --output-file requirements.txt $(ARGS)
