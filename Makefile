# Each target installs what it needs into .venv, at the versions in requirements.lock.
PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: reproduce test lab refresh benchmark site site-offline book browser-test lint lock
.PHONY: slow-test release-test oldest-test colab-test handout

reproduce: .venv/core.done
	$(BIN)/schedlib reproduce

test: .venv/test.done .venv/dask.done
	$(BIN)/pytest -n 2 --dist loadfile

slow-test: .venv/test.done .venv/dask.done
	$(BIN)/pytest -n 2 -m slow tests

release-test: .venv/test.done
	$(BIN)/pytest -n 2 -m release tests

# A second environment, with the lowest version that pyproject.toml allows of each dependency.
OLDEST := build/oldest
oldest-test: .venv/uv.done
	rm -rf $(OLDEST)
	$(PYTHON) -m venv $(OLDEST)/venv
	$(BIN)/uv pip compile --quiet --resolution lowest-direct --extra test --extra dask \
	  --python $(OLDEST)/venv/bin/python pyproject.toml -o $(OLDEST)/versions.txt
	$(OLDEST)/venv/bin/pip install --quiet -c $(OLDEST)/versions.txt -e ".[test,dask]"
	PATH="$(CURDIR)/$(OLDEST)/venv/bin:$$PATH" pytest -n 2 --dist loadfile
	$(OLDEST)/venv/bin/schedlib reproduce --out $(OLDEST)/series
	$(OLDEST)/venv/bin/schedlib report notebooks/data/made_up_workshop.csv --out $(OLDEST)/report

# An environment like Colab's, into which the wheel is installed with no constraints.
COLAB := build/colab
COLAB_PYTHON ?= $(PYTHON)
COLAB_VERSIONS := tests/data/colab-versions.txt
colab-test: .venv/test.done
	rm -rf $(COLAB)
	$(COLAB_PYTHON) -m venv $(COLAB)/venv
	$(COLAB)/venv/bin/pip install --quiet -r $(COLAB_VERSIONS)
	$(BIN)/hatchling build -t wheel -d $(COLAB)
	$(COLAB)/venv/bin/pip install --quiet "$$(echo $(COLAB)/*.whl)[test]"
	PATH="$(CURDIR)/$(COLAB)/venv/bin:$$PATH" pytest -n 2 -m "not slow" \
	  tests/test_colab.py tests/course tests/derivation

handout: .venv/handout.done
	$(BIN)/python docs/build_handout.py

lab: .venv/lab.done
	$(BIN)/jupyter lab notebooks/00_start_here.ipynb

# Rewrites the stored outputs and figures/, but only once every notebook has run.
refresh: .venv/core.done
	rm -rf build/refresh
	$(BIN)/schedlib reproduce --out build/refresh
	cp build/refresh/*.ipynb notebooks/
	rm -rf figures && cp -R build/refresh/figures figures

# Rewrites notebooks/data/benchmark.json, which notebook 8 shows after `make refresh`.
benchmark: .venv/benchmark.done
	mkdir -p build
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/papermill notebooks/08_scaling.ipynb \
	  build/benchmark.ipynb -p linear_jobs 4000 -p sorted_jobs 1000000 -p milp_jobs 160 \
	  -p memory_jobs 10000 -p parallel_jobs 200 -p repeats 7 -p with_pot True -p record True
	$(BIN)/python docs/record_benchmark.py build/benchmark.ipynb

site: .venv/site.done
	$(BIN)/python docs/build_site.py

site-offline: .venv/site.done
	$(BIN)/python docs/build_site.py --offline

book: .venv/book.done
	$(BIN)/python docs/build_book.py

# The book comes first, so that the site links to it.
browser-test: book .venv/site.done .venv/test.done .venv/lab.done .venv/browser.done
	$(BIN)/python docs/build_site.py --offline
	$(BIN)/pytest -m browser tests

lint: .venv/lint.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	$(BIN)/check-jsonschema --builtin-schema vendor.citation-file-format --default-filetype yaml CITATION.cff

# The universal lock holds for every platform and names no address.
lock: .venv/uv.done
	$(BIN)/uv pip compile --quiet --universal --all-extras --python-version 3.11 --no-annotate \
	  --custom-compile-command "make lock" pyproject.toml -o requirements.lock

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/uv.done: | $(BIN)/pip
	$(BIN)/python -m pip install --quiet uv
	touch $@

.venv/%.done: pyproject.toml requirements.lock | $(BIN)/pip
	$(BIN)/python -m pip install --quiet -c requirements.lock -e ".$(if $(filter core,$*),,[$*])"
	touch $@
