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
# uv takes a quarter of pip's time. It does not read pip.conf: name a mirror in UV_DEFAULT_INDEX.
INSTALL = $(BIN)/uv pip install --quiet --python
TEST_TOOLS = $(firstword $(wildcard $(VENV)/installed) $(VENV)/installed-for-tests)
# The bindings link the library that the C tests use, so that it is compiled once.
WITH_LIBRARY = HALFTONE_LIBRARY=build/release/libhalftone.a

.PHONY: demo build library test test-python test-c test-sanitized test-arm fuzz lint format docs
.PHONY: test-slow test-minimum test-packaging test-platforms
.PHONY: masks c-masks fine-tables bench bench-c clean

# It installs the package alone, without the tools that the other targets need.
demo: $(BIN)/halftone-c
	mkdir -p build
	$(BIN)/halftone-c demo build/demo.png

$(BIN)/halftone-c: | $(BIN)/uv
	@echo "Installing and compiling, which takes a minute or two."
	$(INSTALL) $(BIN)/python --editable .

# A new environment takes ten seconds to set up its own pip, so Python's is tried first.
$(BIN)/uv:
	python=$$($(PYTHON) -c 'import sys; print(sys.executable)') && \
	$$python -m venv --without-pip $(VENV) && \
	$$python -m pip --python $(BIN)/python install --quiet --no-compile pip uv 2> /dev/null || \
	{ $$python -m venv $(VENV) && $(BIN)/python -m pip install --quiet --no-compile uv; }

$(VENV)/installed-for-tests: pyproject.toml | $(BIN)/uv
	$(INSTALL) $(BIN)/python --requirement pyproject.toml --extra test
	touch $@

$(VENV)/installed: pyproject.toml | $(BIN)/uv
	$(INSTALL) $(BIN)/python --requirement pyproject.toml --extra dev
	touch $@

library: $(TEST_TOOLS)
	$(CMAKE) -B build/release --log-level=WARNING
	cmake --build build/release --target halftone_static

# Installing compiles the bindings in place, so a new environment needs no second build.
build: library
ifeq ($(wildcard $(BIN)/halftone-c),)
	$(WITH_LIBRARY) $(INSTALL) $(BIN)/python --no-build-isolation --editable .
else
	$(WITH_LIBRARY) $(BIN)/python setup.py --quiet build_ext --inplace
endif

# Cython and the longest C test each use one core, so they run side by side.
test: library
	$(MAKE) --no-print-directory --jobs 2 --assume-old library test-c build
	$(call PYTEST,$(BIN)) -m 'not (slow or packaging or platforms)'

# The longer experiments, damaged files, and the manual's examples.
test-slow: build
	$(call PYTEST,$(BIN)) -m slow

# The Python tests of both.
test-python: build
	$(call PYTEST,$(BIN))

# Builds the sdist and wheels, and installs each in a new environment.
test-packaging: $(VENV)/installed
	$(BIN)/python -m pytest tests/project/test_packaging.py -m packaging

# The Python tests in a new environment, with each dependency at its declared minimum.
test-minimum: build
	$(PYTHON) -m venv --without-pip build/minimum
	$(BIN)/python .ci/minimum_versions.py > build/minimum/versions.txt
	$(INSTALL) build/minimum/bin/python --requirement build/minimum/versions.txt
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

test-c: library
	$(call c_tests,release,)

test-sanitized: $(VENV)/installed
	$(call c_tests,sanitized,$(SANITIZE))

test-arm: $(VENV)/installed
	$(call c_tests,arm,--toolchain $(CURDIR)/csrc/cmake/aarch64-qemu.cmake)

FUZZ_RUNS ?= 2500
# $(call fuzz_with,fuzzer,options)
fuzz_with = cd build/fuzz && ./$(1) -seed=1 $(2) 2> log && tail -n 1 log || { tail -n 60 log; exit 1; }
fuzz: $(VENV)/installed
	$(CMAKE) -B build/fuzz -DCMAKE_C_COMPILER=clang $(SANITIZE) \
	    -DHALFTONE_FUZZ=ON --log-level=WARNING
	cmake --build build/fuzz
	$(call fuzz_with,fuzz_api,-runs=$(FUZZ_RUNS) -max_len=512 -len_control=0)
	$(call fuzz_with,fuzz_pipeline,-runs=$(FUZZ_RUNS) -max_len=512 -len_control=0)
	rm -rf build/fuzz/corpus && mkdir build/fuzz/corpus
	cp tests/samples/setups/*.hts build/fuzz/corpus
	$(call fuzz_with,fuzz_setup,-runs=$$((8 * $(FUZZ_RUNS))) -max_len=8192 corpus)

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

# The manual as a site. A broken link or anchor fails it, and so does a public name that it lacks.
docs: $(VENV)/installed | $(BIN)/halftone-c
	rm -rf build/docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs/site \
	    --doctree-dir build/docs/.doctrees . build/docs
	@echo "The manual is $(abspath build/docs/index.html)"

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

# Trains the kernel `fine`, in about ten minutes on two cores.
fine-tables: build
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m training csrc/src/diffusion/fine_tables.inc

bench-c: library
	cmake --build build/release --target bench

bench: $(VENV)/installed build bench-c
	$(BIN)/python -m bench speed quality_drivers

clean:
	rm -rf build dist halftone_c/_native/*.so halftone_c/include halftone_c/lib
