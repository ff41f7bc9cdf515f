# Builds, benchmarks and studies. docs/architecture.md lists the targets.

# The flag makes --version name the commit even where GOFLAGS turns that off.
BUILD := go build -buildvcs=auto -trimpath
# By this digest a sweep knows the same code in a build of another commit.
SOURCE_SUM = -X github.com/sinrsim/sinrsim/internal/base/program.sourceSum=$(shell go run ./internal/base/program/sourcesum ./cmd/sinrsim)
BENCH := go test -run '^$$' -timeout 0 -bench '.$(if $(SCENE),/^scene=$(SCENE)$$)'
PYTHON := python3
PLATFORMS := linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64

.PHONY: build test test-slurm faults fuzz generate dist bench bench-ratios bench-peers bench-compare bench-history profile \
	benchmarks success calibrate search million movement study theorems study-quick theory FORCE

build: bin/sinrsim bin/sinrbench

bin/sinrsim: FORCE
	$(BUILD) -ldflags '$(SOURCE_SUM)' -o bin/ ./cmd/sinrsim

bin/sinrbench: FORCE
	$(BUILD) -o bin/ ./cmd/sinrbench

test:
	go test ./...

test-slurm:
	.ci/test-slurm

faults:
	SINRSIM_HEAVY=1 go run ./internal/harness/faults -only '$(value ONLY)'

# A count of inputs, as Go's fuzzer can report its own time limit as a failure.
fuzz:
	set -e; for package in ./spatial/position ./internal/files/idfile ./internal/files/table ./internal/study/law ./internal/study/plan; do \
		for target in $$(go test $$package -list '^Fuzz' | grep '^Fuzz'); do \
			go test $$package -run '^$$' -fuzz "^$$target$$" -fuzztime $(or $(RUNS),100000)x; \
		done; \
	done

generate:
	go generate ./internal/simd

dist: $(PLATFORMS:%=dist/sinrsim-%)

dist/sinrsim-%: FORCE
	rm -rf $@ $@.tar.gz $@.zip
	CGO_ENABLED=0 GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) $(BUILD) -ldflags '-s -w $(SOURCE_SUM)' -o $@/ ./cmd/sinrsim
	$(PYTHON) python/make_wheel.py $* $@/sinrsim$(if $(findstring windows,$*),.exe) dist
	cp -R README.md docs $@/
	cd dist && $(if $(findstring windows,$*),zip -qr $(@F).zip,tar -czf $(@F).tar.gz) $(@F)
	rm -r $@

bench:
	@$(BENCH) ./bench $(ARGS)

bench-ratios:
	@$(BENCH) ./bench -bench 'Ratio$(if $(SCENE),/^scene=($(SCENE))$$)' -benchtime 10s $(ARGS)

bench-peers:
	@$(BENCH) ./internal/harness/peers $(ARGS)

bench-compare: bin/sinrbench
	bin/sinrbench compare '$(or $(BASE),HEAD)' --scenes '$(or $(SCENE),Index|Round)' $(ARGS)

bench-history: bin/sinrbench
	bin/sinrbench history '$(or $(FROM),$(error give the first commit, as in FROM=HEAD~5))' --scenes '$(or $(SCENE),standard)' $(ARGS)

profile: bin/sinrbench
	bin/sinrbench profile '$(or $(SCENE),standard)' $(ARGS)

# $(call sweep,NAME,FILES) does results/NAME/spec.toml in out/NAME, and files what is kept of it.
define sweep
	bin/sinrsim sweep results/$(1)/spec.toml --out out/$(1)
	bin/sinrsim report out/$(1)
	cd out/$(1) && cp $(2) ../../results/$(1)/
endef

success: bin/sinrsim
	$(call sweep,success,success.csv runs.csv)

calibrate: bin/sinrsim
	$(call sweep,calibration,runs.csv)
	$(call sweep,safe,runs.csv)
	$(call sweep,knockout,runs.csv)

movement: bin/sinrsim
	$(call sweep,movement,runs.csv)

search: bin/sinrsim
	mkdir -p out
	results/search/run bin/sinrsim out/search > out/search.csv
	mv out/search.csv results/search/found.csv

# The raw files of docs/performance.md. They need an idle machine.
benchmarks: COUNT := 6
benchmarks: TIME := 10s
benchmarks:
	mkdir -p out/benchmarks
	$(BENCH) ./bench -count $(COUNT) -bench Index > out/benchmarks/index.txt
	$(BENCH) ./bench -count $(COUNT) -bench 'Round|Run' > out/benchmarks/rounds.txt
	$(BENCH) ./bench -count $(COUNT) -bench Cliff > out/benchmarks/cliffs.txt
	SINRSIM_BENCH_SIMD=off $(BENCH) ./bench -count $(COUNT) -bench 'Round/=standard/=1' > out/benchmarks/off.txt
	$(BENCH) ./bench -bench Ratio -benchtime $(TIME) > out/benchmarks/ratios.txt
	$(BENCH) ./internal/harness/peers -count $(COUNT) > out/benchmarks/peers.txt
	$(BENCH) ./spatial/position -count $(COUNT) -bench 'Read/format=csv$$' > out/benchmarks/read.txt
	cp out/benchmarks/*.txt results/benchmarks/

million: bin/sinrsim
	mkdir -p out
	results/million/measure > out/million.csv
	mv out/million.csv results/million/runs.csv

study: bin/sinrsim theorems
	$(call sweep,study,runs.csv)
	$(call sweep,rivals,runs.csv)
	cp out/rivals/figures/worst.svg docs/figures/

theorems: bin/sinrsim
	mkdir -p out/theorems
	results/theorems/run bin/sinrsim out/theorems
	cp out/theorems/*.json results/theorems/
	cp out/theorems/sbroadcast/figures/*.svg docs/figures/

theory:
	go run ./internal/harness/theory

study-quick: bin/sinrsim
	bin/sinrsim sweep results/study/quick.toml --out out/study-quick
	bin/sinrsim report out/study-quick
