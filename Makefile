export CGO_ENABLED := 0

.PHONY: build run test lint dist bench

build:
	go build -o bin/tailrace ./cmd/tailrace

# Runs the starter project in ./demo.
run: build
	@test -e demo/tailrace.yaml || bin/tailrace init demo >/dev/null
	bin/tailrace run --config demo/tailrace.yaml

test:
	RAPID_SEED=1 go test ./...

lint:
	go vet ./...
	golangci-lint run ./...

# Writes the release into ./dist. PLATFORMS="linux/amd64 ..." narrows it, and VERSION=v1.2.3 names it.
dist:
	packaging/dist

bench/duckdb/node_modules: bench/duckdb/package.json
	npm install --prefix bench/duckdb --no-package-lock
	@touch $@

# Prints a Markdown table of every figure. BENCH=Layer narrows it.
BENCH ?= .
bench: SHELL := bash
bench: bench/duckdb/node_modules
	@set -o pipefail; go test ./bench -v -run '^$$' -bench '$(BENCH)' -benchtime 3x -timeout 30m | go run ./bench/tabulate
