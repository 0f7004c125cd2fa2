PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
RELEASE_COMMIT := 10c1d97
RELEASE := $(VENV)/release-$(RELEASE_COMMIT)
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal
SOURCES := $(shell find enum codegen templates examples -type f -not -name '*.pyc' -not -name '*.so') pyproject.toml build_ext.py

run: $(VENV)/installed
	@echo "exactwalk is installed; '. $(BIN)/activate' puts it on your PATH. The default walk's first steps:"
	$(BIN)/exactwalk table --steps 0..4

test: $(VENV)/installed $(VENV)/extra-test
	sh needs.sh --install test
	$(PYTEST) -m "not slow"

test-all: test $(VENV)/extra-slow $(VENV)/mathics/tried $(VENV)/passagemath/tried $(VENV)/arm64/tried
	sh needs.sh --install test-all
	$(PYTEST) -m slow

lint: $(VENV)/installed $(VENV)/extra-lint $(VENV)/extra-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy $(patsubst %.pyi,%.py,$(shell find enum -name '*.pyi')) # the bodies that a stub hides
	PYTHONPATH=enum:codegen $(BIN)/lint-imports --no-cache --no-logo

wheel: | $(BIN)/pip
	sh needs.sh --install build
	$(BIN)/pip install --quiet build auditwheel patchelf wheel
	PATH="$(abspath $(BIN)):$$PATH" sh wheel.sh

fuzz: $(VENV)/installed $(VENV)/extra-fuzz
	$(BIN)/python tests/fuzz/run.py $(or $(SECONDS_EACH),180)

bench: $(VENV)/installed $(if $(filter release,$(or $(JOBS),release)),$(RELEASE)/tried)
	sh needs.sh --install bench
	RELEASE_PYTHON=$(abspath $(RELEASE))/bin/python $(BIN)/python benchmarks/run.py $(JOBS)

clean:
	rm -rf $(VENV) build dist *.egg-info

$(BIN)/pip:
	@echo "Making a Python environment in $(VENV)."
	$(PYTHON) -m venv $(VENV) || { rm -rf $(VENV); sh needs.sh --install venv && $(PYTHON) -m venv $(VENV); }

$(VENV)/installed: $(SOURCES) | $(BIN)/pip
	@echo "Checking for a C compiler and GMP's headers."
	sh needs.sh --install build
	rm -rf build
	@echo "Fetching the Python packages, deriving the built-in walks' recurrences and compiling the engine."
	@echo "That can take a few minutes, and prints nothing until it is done."
	$(BIN)/pip install --quiet .
	touch $@

# The package is installed by now, so naming it adds the extra's packages without building it again.
$(VENV)/extra-%: pyproject.toml | $(VENV)/installed
	@echo "Fetching the Python packages of the extra '$*'."
	$(BIN)/pip install --quiet 'exactwalk[$*]'
	touch $@

# The last release, which a benchmark races. That job is left out where git's history does not have it.
$(RELEASE)/tried: | $(BIN)/pip
	$(PYTHON) -m venv $(@D)
	-git archive -o $(@D)/source.tar.gz --prefix=exactwalk/ $(RELEASE_COMMIT) && $(@D)/bin/pip install --quiet $(@D)/source.tar.gz
	touch $@

# Mathics3 wants its own versions of SymPy and NumPy. Its tests are skipped where it does not install.
$(VENV)/mathics/tried: | $(BIN)/pip
	$(PYTHON) -m venv $(@D)
	-$(@D)/bin/pip install --quiet 'Mathics3>=10'
	touch $@

# Sage's symbolic ring and its preparser, without the rest of Sage. Their test is skipped where they have no wheels.
$(VENV)/passagemath/tried: | $(BIN)/pip
	$(PYTHON) -m venv $(@D)
	-$(@D)/bin/pip install --quiet --no-compile --only-binary :all: 'passagemath-symbolics>=10.8' 'passagemath-repl>=10.8'
	touch $@

# Debian's GMP for arm64, unpacked with package lists of its own, so that the system stays as it is.
APT_ARM64 = apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User=$$(id -un) \
	-o Dir::State::Lists=$$PWD/lists -o Dir::State::status=/dev/null -o Dir::Cache=$$PWD -o Debug::NoLocking=1
$(VENV)/arm64/tried: | $(BIN)/pip
	mkdir -p $(@D)/lists/partial
	! command -v apt-get >/dev/null || \
		(cd $(@D) && $(APT_ARM64) update && $(APT_ARM64) download libgmp-dev && dpkg -x libgmp-dev_*.deb .)
	touch $@

.PHONY: run test test-all lint wheel fuzz bench clean
