PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)

unexport MAKEFLAGS # Ninja would look for a job server that it has not been handed

C_FILES = $(shell find csrc training -name '*.[ch]')
# Each worker has a core, so BLAS's own threads would only spin. Without bytecode, which many
# containers switch off, every process that a test starts would compile the package again.
PYTEST = OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= \
    $(1)/python -m pytest -n auto --maxprocesses 4
CMAKE = cmake -S csrc -G Ninja -DHALFTONE_WERROR=ON
# A sanitizer's report needs only line numbers, and full debug information is slow to compile.
SANITIZE = -DHALFTONE_SANITIZE=ON -DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS_DEBUG=-g1

.PHONY: demo build test test-python test-c test-sanitized test-arm fuzz lint format
.PHONY: test-minimum test-packaging test-platforms masks c-masks fine-tables bench bench-c clean

# It installs the package alone, without the tools that the other targets need.
demo: $(BIN)/halftone-c
	mkdir -p build
	$(BIN)/halftone-c demo build/demo.png

$(BIN)/halftone-c:
	@echo "Installing and compiling, which takes a minute or two."
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --no-compile --editable .

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

build: $(VENV)/installed
	$(BIN)/python setup.py --quiet build_ext --inplace

test: test-c test-python

# Installing compiles the package, so a new environment needs no second build.
test-python: $(if $(wildcard $(VENV)/installed),build,$(VENV)/installed)
	$(call PYTEST,$(BIN))

# Builds the sdist and wheels, and installs each in a new environment.
test-packaging: $(VENV)/installed
	$(BIN)/python -m pytest tests/project/test_packaging.py -m packaging

# The Python tests in a new environment, with each dependency at its declared minimum.
test-minimum: build
	$(PYTHON) -m venv build/minimum
	$(BIN)/python .ci/minimum_versions.py > build/minimum/versions.txt
	build/minimum/bin/python -m pip install --quiet --requirement build/minimum/versions.txt
	$(call PYTEST,build/minimum/bin)

# Builds for other machines, and runs what can be run. It installs their compilers, as root.
test-platforms: build
	.ci/install-platforms
	CI=true $(BIN)/python -m pytest tests/project/test_platforms.py -m platforms

# $(call c_tests,folder,cmake options)
define c_tests
	$(CMAKE) -B build/$(1) $(2) --log-level=WARNING
	cmake --build build/$(1)
	ctest --test-dir build/$(1) --output-on-failure --parallel 2
endef

test-c: $(VENV)/installed
	$(call c_tests,release,)

test-sanitized: $(VENV)/installed
	$(call c_tests,sanitized,$(SANITIZE))

test-arm: $(VENV)/installed
	$(call c_tests,arm,--toolchain $(CURDIR)/csrc/cmake/aarch64-qemu.cmake)

FUZZ_RUNS ?= 2500
fuzz: $(VENV)/installed
	$(CMAKE) -B build/fuzz -DCMAKE_C_COMPILER=clang $(SANITIZE) \
	    -DHALFTONE_FUZZ=ON --log-level=WARNING
	cmake --build build/fuzz
	cd build/fuzz && for target in fuzz_api fuzz_pipeline; do \
	    ./$$target -seed=1 -runs=$(FUZZ_RUNS) -max_len=512 -len_control=0 2> log \
	    && tail -n 1 log || { tail -n 60 log; exit 1; }; done

lint: $(VENV)/installed
	ruff check .
	ruff format --check .
	mypy
	cython-lint $(shell find halftone_c -name '*.pyx' -o -name '*.pxd')
	clang-format --dry-run --Werror $(C_FILES)

format: $(VENV)/installed
	ruff check --fix --exit-zero --quiet --output-format concise . > /dev/null
	ruff format --quiet .
	clang-format -i $(C_FILES)

MASK = $(BIN)/python -m halftone_c mask
masks: build
	$(MASK) halftone_c/masks/data/blue-noise.npz --method multiscale --size 256
	$(MASK) halftone_c/masks/data/jointly-blue.npz --method perceptual --size 128
	$(MASK) halftone_c/masks/data/jointly-blue-4.npz --method perceptual --size 128 --inks 4
	$(MASK) halftone_c/masks/data/green-noise.npz --method green-noise --size 128 --inks 4
	$(MAKE) c-masks

# The same masks for the C library.
c-masks: build
	$(MASK) csrc/src/masks/bayer.inc --format c --from bayer
	for name in blue-noise green-noise jointly-blue jointly-blue-4; do \
	    $(MASK) csrc/src/masks/$$(echo $$name | tr - _).inc --format c \
	    --from halftone_c/masks/data/$$name.npz || exit 1; done

# Trains the kernel `fine`, in about six minutes on two cores.
fine-tables: build
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m training csrc/src/diffusion/fine_tables.inc

bench-c: $(VENV)/installed
	$(CMAKE) -B build/release --log-level=WARNING
	cmake --build build/release --target bench

bench: build bench-c
	$(BIN)/python -m bench speed quality_drivers

clean:
	rm -rf build dist halftone_c/_native/*.so halftone_c/include halftone_c/lib
