export CGO_ENABLED := 0

.PHONY: build run test lint bench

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

bench/duckdb/node_modules: bench/duckdb/package.json
	npm install --prefix bench/duckdb --no-package-lock
	@touch $@

bench: bench/duckdb/node_modules
	go test ./bench -run - -bench . -benchtime 3x -timeout 30m
