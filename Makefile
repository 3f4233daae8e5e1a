# make run        set up, install into .build/library, and show three analyses
# make test       set up, then every check, the cheap ones first
# make quick      the edit loop: rebuild, check what changed, and run the fast R tests
# make snapshots  record today's printouts and error messages as the expected ones
# make browser    the web page in headless Chromium; FILTER=regex picks tests
# make dist       a source tarball with its Rust crates, in .build/dist
# make bench      every script in bench/, on the optimised build of `make dist`
# make install, make testthat FILTER=regex, make lint FILES="...": one step at a time

BUILD := $(CURDIR)/.build
LIBRARY := $(BUILD)/library
RELEASE_LIBRARY := $(BUILD)/release-library
CARGO_MANIFEST := --manifest-path src/rust/Cargo.toml
CARGO_ALL := $(CARGO_MANIFEST) --locked --workspace --target-dir $(BUILD)/cargo
QUICK_PROFILE := CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_INCREMENTAL=true
WITH_LIBRARY := R_LIBS="$(LIBRARY):$(R_LIBS)"
CHANGED_R = $(wildcard $(filter %.R %.Rmd,$(shell git diff --name-only HEAD; \
  git ls-files --others --exclude-standard)))
BENCHMARKS ?= $(filter-out bench/common.R,$(wildcard bench/*.R))

export PATH := $(PATH):$(HOME)/.cargo/bin

.NOTPARALLEL:
.PHONY: run test quick snapshots dist bench install testthat lint setup-run setup-test rustfmt \
  clippy rust-tests configure-tests current cheap-checks released check build browser

run: setup-run build
	@$(WITH_LIBRARY) Rscript tools/dev/tour.R

build:
	@mkdir -p $(LIBRARY)
	$(QUICK_PROFILE) cargo build $(CARGO_ALL) --release
	UNSEEN_PREBUILT=$(BUILD)/cargo/release R CMD INSTALL --preclean --clean -l $(LIBRARY) .

test: cheap-checks lint rust-tests browser check

cheap-checks: setup-test rustfmt configure-tests clippy current

quick: rustfmt clippy install
	$(if $(CHANGED_R),@$(MAKE) --no-print-directory lint FILES="$(CHANGED_R)")
	cd tests && $(WITH_LIBRARY) NOT_CRAN=false Rscript testthat.R
	@$(MAKE) --no-print-directory testthat FILTER=snapshots

snapshots: install
	rm -rf tests/testthat/_snaps
	@$(MAKE) --no-print-directory testthat FILTER=snapshots > $(BUILD)/snapshots.log 2>&1 || \
	  { cat $(BUILD)/snapshots.log; exit 1; }
	@git --no-pager diff tests/testthat/_snaps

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
	$(WITH_LIBRARY) NOT_CRAN=true Rscript tools/dev/testthat.R '$(FILTER)'

lint:
	$(WITH_LIBRARY) Rscript tools/dev/lint.R $(FILES)

browser: setup-test build
	cd tests/browser && npm ci --ignore-scripts --no-audit --no-fund
	$(WITH_LIBRARY) node tests/browser/run.js '$(FILTER)'

rustfmt:
	cargo fmt $(CARGO_MANIFEST) --all --check

clippy:
	cargo clippy $(CARGO_ALL) --all-targets -- -D warnings

rust-tests:
	cargo test $(CARGO_ALL)

configure-tests:
	Rscript -e 'testthat::test_dir("tests/configure", reporter = "check")'

# Scripts and saved objects of earlier releases still work. The record is in the reference data.
released: current
	$(WITH_LIBRARY) Rscript "$(UNSEEN_SHARED)/released/check.R"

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
