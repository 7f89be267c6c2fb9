# Each target sets up .venv by itself. Python 3.10 or later is all that it needs.
PYTHON ?= python3
BIN := .venv/bin
STUBS := .venv/stubs
BOARD_CODE := lib/mbiled firmware $(wildcard tools/mbiled_tools/on_board/[a-z]*.py)

.PHONY: demo test lint figures package.json clean

demo: .venv/runtime.done
	$(BIN)/mbiled sim --panel dmg1083 --out leds.png --vcd pins.vcd

test: .venv/test.done
	$(BIN)/pytest -n auto $(PYTEST_ARGS)

lint: .venv/lint.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	MYPYPATH=lib $(BIN)/mypy --exclude on_board/ tools/mbiled_tools docs
	MYPYPATH=$(STUBS)/rp2 $(BIN)/mypy --custom-typeshed-dir $(STUBS)/rp2 --no-site-packages \
		--always-true IS_MICROPYTHON --cache-dir .mypy_cache/rp2 $(BOARD_CODE)

figures: .venv/runtime.done
	$(BIN)/python docs/figures.py

package.json: .venv/runtime.done
	$(BIN)/python -m mbiled_tools.install.mip > $@

clean:
	rm -rf .venv .mypy_cache .pytest_cache .ruff_cache leds.png pins.vcd

.venv/runtime.done: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/test.done: .venv/runtime.done
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[test]'
	touch $@

.venv/lint.done: .venv/runtime.done Makefile
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[lint]'
	$(BIN)/pip install --quiet --disable-pip-version-check --upgrade --target $(STUBS)/rp2 \
		'micropython-rp2-stubs==1.28.*'
	touch $@
