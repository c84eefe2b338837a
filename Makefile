PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest --numprocesses 2 --dist loadgroup
STAMP := .venv/installed
# The Yukon example reanalyses the Andreafsky stock, so it has a report of its own and is not counted twice.
STOCKS := $(filter-out %.toml %/yukon-summer-chum %/simulated-area %/simulated-concern %/prince-william-sound,$(patsubst escgoal/examples/%,demo/stocks/%,$(wildcard escgoal/examples/*)))
SETTINGS := --settings demo/stocks/escgoal.toml
AREA := demo/stocks/simulated-area --settings demo/stocks/simulated-area/escgoal.toml --out demo/area

.PHONY: demo demo-all test test-long quick lint validation coverage joint_fit reading benchmark pictures platforms

demo: $(STAMP)
	rm -rf demo
	$(BIN)/escgoal examples demo/stocks
	$(BIN)/escgoal build demo/stocks/prince-william-sound --out demo/prince-william-sound

demo-all: demo
	$(BIN)/escgoal status $(AREA)
	$(BIN)/escgoal concern demo/stocks/simulated-concern --out demo/concern
	$(BIN)/escgoal memo demo/stocks/keta-chinook $(SETTINGS) --out demo/keta
	$(BIN)/escgoal memo $(AREA) --format html,pdf,docx
	$(BIN)/escgoal report $(AREA) --format html,pdf,docx
	$(BIN)/escgoal slides $(AREA) --figures
	$(BIN)/escgoal memo $(STOCKS) $(SETTINGS) --out demo/published --format html,pdf,docx
	$(BIN)/escgoal report demo/stocks/blossom-chinook demo/stocks/keta-chinook $(SETTINGS) --out demo/behm
	$(BIN)/escgoal report --review demo/stocks/anvik-chum $(SETTINGS) --out demo/anvik
	$(BIN)/escgoal verify demo/anvik/report-review.pdf
	$(BIN)/escgoal report demo/stocks/yukon-summer-chum $(SETTINGS) --out demo/yukon

test: $(STAMP)
	$(PYTEST) -m "not long"

test-long: $(STAMP)
	$(PYTEST) -m long

quick: $(STAMP)
	$(PYTEST) -m quick

lint: $(STAMP)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m tools.lint_templates

validation coverage joint_fit reading benchmark pictures platforms: $(STAMP)
	$(BIN)/python -m studies.$@

$(STAMP): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
