# make run      set up, install into .build/library, and show three analyses
# make test     set up, then every check that CI runs
# make browser  the web page in headless Chromium; FILTER=regex picks tests
# make dist     a source tarball with its Rust crates, in .build/dist
# make bench    every script in bench/, on the optimised build of `make dist`
# make install, make testthat FILTER=regex, make lint FILES="...": the quick loop

BUILD := $(CURDIR)/.build
LIBRARY := $(BUILD)/library
RELEASE_LIBRARY := $(BUILD)/release-library
CARGO_MANIFEST := --manifest-path src/rust/Cargo.toml
CARGO_ALL := $(CARGO_MANIFEST) --locked --workspace --target-dir $(BUILD)/cargo
QUICK_PROFILE := CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_INCREMENTAL=true
WITH_LIBRARY := R_LIBS="$(LIBRARY):$(R_LIBS)"
BENCHMARKS ?= $(filter-out bench/common.R,$(wildcard bench/*.R))

export PATH := $(PATH):$(HOME)/.cargo/bin

.NOTPARALLEL:
.PHONY: run test dist bench install testthat lint setup-run setup-test rust-checks current check \
  build browser

run: setup-run build
	@$(WITH_LIBRARY) Rscript tools/dev/tour.R

build:
	@mkdir -p $(LIBRARY)
	$(QUICK_PROFILE) cargo build $(CARGO_ALL) --release
	UNSEEN_PREBUILT=$(BUILD)/cargo/release R CMD INSTALL --preclean --clean -l $(LIBRARY) .

test: setup-test rust-checks current lint browser check

setup-run setup-test:
	@sh tools/dev/setup.sh $(@:setup-%=%)

install:
	@mkdir -p $(LIBRARY)
	$(QUICK_PROFILE) cargo build $(CARGO_ALL) --release
	cd src && R CMD $(BUILD)/cargo/release/document
	Rscript tools/dev/document.R
	UNSEEN_PREBUILT=$(BUILD)/cargo/release R CMD INSTALL --preclean --clean --no-byte-compile \
	  -l $(LIBRARY) . > $(BUILD)/install.log 2>&1 || { cat $(BUILD)/install.log; exit 1; }

testthat:
	$(WITH_LIBRARY) Rscript tools/dev/testthat.R '$(FILTER)'

lint:
	$(WITH_LIBRARY) Rscript tools/dev/lint.R $(FILES)

browser: setup-test build
	cd tests/browser && npm ci --ignore-scripts --no-audit --no-fund
	$(WITH_LIBRARY) node tests/browser/run.js '$(FILTER)'

rust-checks:
	cargo fmt $(CARGO_MANIFEST) --all --check
	cargo check $(CARGO_ALL)
	cargo clippy $(CARGO_ALL) --all-targets -- -D warnings
	cargo test $(CARGO_ALL)

current:
	@sh tools/dev/current.sh

dist: setup-test
	sh tools/dev/dist.sh

check: dist
	Rscript tools/dev/check.R

bench: dist
	@mkdir -p $(RELEASE_LIBRARY)
	R CMD INSTALL -l $(RELEASE_LIBRARY) $(BUILD)/dist/unseen_*.tar.gz
	@for script in $(BENCHMARKS); do \
	  R_LIBS="$(RELEASE_LIBRARY):$(R_LIBS)" Rscript $$script || exit 1; \
	done
