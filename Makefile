# Everything here needs only Go, unless its comment says otherwise.

GO ?= go
PACKAGES ?= ./...
FUZZTIME ?= 10m
LINT_VERSION = v2.15.0
GOLANGCI_LINT ?= $(GO) run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
PLATFORMS = linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
PYTHON ?= /usr/bin/python3
PYTHON_FILES = $(shell git grep -lIE '^\#!.*python' -- ':!*.md' ':!*.py'; git ls-files '*.py' ':!python')

export GOFLAGS += -trimpath

.PHONY: build web dist test test-e2e test-python test-race test-purego test-avx2 test-arm64 lint lint-python cross generate bench zoo mutate theorems fuzz clean help

build: ## Build build/wproof
	CGO_ENABLED=0 $(GO) build -o build/ ./cmd/wproof

web: ## Build the page that checks proofs in a browser, in build/web
	$(GO) run ./packaging web build/web

dist: ## Build the release archives, Debian packages and Python wheels, in dist
	$(GO) run ./packaging dist dist $(PLATFORMS)

test: ## Run the tests; WPROOF_TEST_ALL=1 adds the long ones
	$(GO) test ./...

test-e2e: ## Test the page, the packages and the manual's commands (needs Chromium, git, dpkg)
	cd e2e && $(GO) test -count=1 -timeout 30m ./...

test-python: ## Install the Python package and test it (needs pip, NumPy, SciPy, SymPy and NetworkX)
	$(PYTHON) -m venv --clear --without-pip --system-site-packages build/venv
	build/venv/bin/python -m pip install --quiet --no-index --ignore-installed .
	build/venv/bin/python -m unittest discover -s python/tests

test-race: ## Run the short tests of PACKAGES under the race detector (needs a C compiler)
	$(GO) test -race -short $(PACKAGES)

test-purego: ## Run the short tests of PACKAGES without the assembly kernels
	$(GO) test -tags purego -short $(PACKAGES)

test-avx2: ## Run the short tests of PACKAGES with AVX-512 switched off
	GODEBUG=cpu.avx512f=off $(GO) test -count=1 -short $(PACKAGES)

test-arm64: ## Run the vectors and a proof of each claim as arm64 (needs qemu-user)
	.ci/arm64

lint: ## Run go vet and golangci-lint
	$(GO) vet ./...
	$(GOLANGCI_LINT) run ./...
	GOOS=js GOARCH=wasm $(GO) vet ./web
	cd e2e && $(GO) vet ./... && $(GOLANGCI_LINT) run ./...

lint-python: ## Check the Python files (needs flake8 and mypy)
	@for file in $(PYTHON_FILES); do \
		echo "flake8, mypy: $$file"; \
		flake8 --max-line-length 120 $$file && mypy --strict --ignore-missing-imports $$file || exit 1; \
	done
	flake8 --max-line-length 120 python
	mypy --strict --config-file pyproject.toml python/wproof python/bench/speed.py

cross: ## Compile for every supported platform
	@for platform in $(PLATFORMS) js/wasm; do \
		echo "go build: $$platform"; \
		CGO_ENABLED=0 GOOS=$${platform%/*} GOARCH=$${platform#*/} $(GO) build ./... || exit 1; \
	done

generate: ## Regenerate the assembly and other generated files
	$(GO) generate ./...

bench: ## Measure against other programs (docs/performance.md)
	CGO_ENABLED=0 $(GO) run ./bench $(ARGS)

zoo: ## Look for cliffs in the planner's choices (bench/README.md)
	CGO_ENABLED=0 $(GO) run ./bench/zoo $(ARGS)

mutate: ## Show that each of the checker's checks is needed (docs/security.md)
	$(GO) run ./proof/internal/mutate $(ARGS)

theorems: ## Check the proofs in spec/coq, and that they assume nothing (needs Coq and MathComp)
	! grep -nwE 'Admitted|admit|Axioms?|Parameters?|Conjectures?' spec/coq/*.v
	rm -rf build/coq && mkdir -p build/coq && cp spec/coq/*.v build/coq
	cd build/coq && coq_makefile -Q . wproof -arg '-w none' -o Makefile *.v && $(MAKE) -j2
	cat build/coq/assumptions.out && grep -qx 'Closed under the global context' build/coq/assumptions.out

fuzz: ## Run each fuzz target for FUZZTIME
	@for package in $$($(GO) list ./...); do \
		for target in $$($(GO) test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			$(GO) test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) $$package || exit 1; \
		done; \
	done

clean: ## Remove what was built
	rm -rf build dist

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-12s %s\n", $$1, $$2 }' Makefile
