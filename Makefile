# A thin wrapper around CMake. `demo`, `test`, `bench` and `deb` first install the Debian packages that are missing.
BUILD ?= build
JOBS ?= $(shell nproc)
CMAKE_FLAGS ?=

.PHONY: all configure demo test bench deb clean

all: configure
	cmake --build $(BUILD) --parallel $(JOBS) --target rtlock_installable

# Compiling several files as one takes half the time.
configure:
	cmake -S . -B $(BUILD) --log-level=WARNING -DCMAKE_UNITY_BUILD=ON -DCMAKE_OPTIMIZE_DEPENDENCIES=ON \
	    -DRTLOCK_BUILD_TESTS=OFF -DRTLOCK_BUILD_BENCHMARKS=OFF $(WITH) $(CMAKE_FLAGS)

demo:
	@scripts/install-packages.sh build
	@$(MAKE) --no-print-directory all
	$(BUILD)/rtlock check configs/demo.yaml

test:
	@scripts/install-packages.sh build test
	@$(MAKE) --no-print-directory configure WITH=-DRTLOCK_BUILD_TESTS=ON
	cmake --build $(BUILD) --parallel $(JOBS)
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure

bench:
	@scripts/install-packages.sh build bench
	@$(MAKE) --no-print-directory configure WITH=-DRTLOCK_BUILD_BENCHMARKS=ON
	cmake --build $(BUILD) --parallel $(JOBS)
	$(BUILD)/rtlock_bench

deb:
	@scripts/install-packages.sh build package
	@$(MAKE) --no-print-directory all
	cd $(BUILD) && cpack

clean:
	rm -rf $(BUILD)
