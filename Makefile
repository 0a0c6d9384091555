PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
TESTS := --ignore tests/cluster

# The tests start dozens of processes, and each would compile what it imports anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-cluster test-scripts lint messages bench constraints chromium kernels

run: .venv/installed ## open the sample, or DATASET=path
	$(BIN)/turnout serve $(if $(DATASET),"$(DATASET)")

# In the folders' order the slow browser files go first, and the quick ones even out the end.
test: kernels chromium
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder --durations 15 $(TESTS)

kernels: .venv/installed-dev
	$(BIN)/python -m engine.preparing

test-cluster: .venv/installed-dev ## needs redis-server on PATH
	$(BIN)/python -m pytest tests/cluster

test-scripts: tests/scripts/node_modules ## lint, types and unit tests of assets/js; needs Node 18 or newer
	cd tests/scripts && npm run --silent lint && npm run --silent types && npm test --silent

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/deptry .
	$(BIN)/mypy

messages: .venv/installed ## bring the catalogues up to date; NEW=de starts one
	$(BIN)/pybabel --quiet extract --mapping-file pyproject.toml --add-location file --project Turnout \
		--output-file .venv/messages.pot engine dashboard assets/js $(wildcard sample_data/drills)
	for language in $(NEW) $(basename $(notdir $(wildcard engine/locale/*.po))); do \
		mkdir -p engine/locale && $(BIN)/pybabel update --input-file .venv/messages.pot --init-missing --ignore-obsolete \
			--ignore-pot-creation-date --width 120 --locale $$language --output-file engine/locale/$$language.po || exit; \
	done

bench: .venv/installed-bench chromium ## all parts, or PARTS="speed growth"
	$(BIN)/python -m tests.benchmarks $(PARTS)

constraints: .venv/installed ## pin the newest versions that pyproject.toml allows
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --upgrade \
		--no-header --no-annotate --output-file constraints.txt pyproject.toml

# Without a Chromium on PATH, root on Debian gets the package. For everyone else the tests ask Playwright for one.
chromium:
	@(command -v chromium || command -v chromium-browser || command -v google-chrome) >/dev/null \
		|| [ "$$(id -u)" != 0 ] || ! command -v apt-get >/dev/null \
		|| (apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium >/dev/null) || true

tests/scripts/node_modules: tests/scripts/package.json
	cd tests/scripts && npm install --no-package-lock --ignore-scripts --no-audit --no-fund
	@touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Turnout into .venv ..."
	@$(INSTALL) .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Turnout and its test tools into .venv ..."
	@$(INSTALL) ".[dev]"
	@touch $@ .venv/installed

.venv/installed-bench: .venv/installed-dev
	@$(INSTALL) ".[dev,bench]"
	@touch $@
