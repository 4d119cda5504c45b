version: "2"

run:
  timeout: 10m

linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, gocritic, misspell, nolintlint, revive, unconvert, wastedassign]
  settings:
    errcheck:
      check-type-assertions: true
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln] # messages to the terminal
    # The import rule of docs/architecture.md: each folder lists what it may import of this module.
    depguard:
      rules:
        cmd:
          list-mode: lax
          files: ["${base-path}/cmd/**"]
          deny: [{pkg: github.com/tailrace/tailrace, desc: see docs/architecture.md}]
          allow:
            - github.com/tailrace/tailrace/cmd
            - github.com/tailrace/tailrace/pipelines
            - github.com/tailrace/tailrace/ingest
            - github.com/tailrace/tailrace/reports
            - github.com/tailrace/tailrace/data
            - github.com/tailrace/tailrace/examples
            - github.com/tailrace/tailrace/internal
        pipelines:
          list-mode: lax
          files: ["${base-path}/pipelines/**"]
          deny: [{pkg: github.com/tailrace/tailrace, desc: see docs/architecture.md}]
          allow:
            - github.com/tailrace/tailrace/pipelines
            - github.com/tailrace/tailrace/ingest
            - github.com/tailrace/tailrace/calibrate
            - github.com/tailrace/tailrace/simulate
            - github.com/tailrace/tailrace/distributions
            - github.com/tailrace/tailrace/reports
            - github.com/tailrace/tailrace/data
            - github.com/tailrace/tailrace/examples
            - github.com/tailrace/tailrace/internal
        ingest:
          list-mode: lax
          files: ["${base-path}/ingest/**"]
          deny: [{pkg: github.com/tailrace/tailrace, desc: see docs/architecture.md}]
          allow:
            - github.com/tailrace/tailrace/ingest
            - github.com/tailrace/tailrace/internal
        calibrate:
          list-mode: lax
          files: ["${base-path}/calibrate/**"]
          deny: [{pkg: github.com/tailrace/tailrace, desc: see docs/architecture.md}]
          allow:
            - github.com/tailrace/tailrace/calibrate
            - github.com/tailrace/tailrace/distributions
        simulate:
          list-mode: lax
          files: ["${base-path}/simulate/**"]
          deny: [{pkg: github.com/tailrace/tailrace, desc: see docs/architecture.md}]
          allow:
            - github.com/tailrace/tailrace/simulate
            - github.com/tailrace/tailrace/distributions
        distributions:
          list-mode: lax
          files: ["${base-path}/distributions/**"]
          deny: [{pkg: github.com/tailrace/tailrace, desc: see docs/architecture.md}]
          allow:
            - github.com/tailrace/tailrace/distributions
        reports:
          list-mode: lax
          files: ["${base-path}/reports/**"]
          deny: [{pkg: github.com/tailrace/tailrace, desc: see docs/architecture.md}]
          allow:
            - github.com/tailrace/tailrace/reports
            - github.com/tailrace/tailrace/internal
            - github.com/tailrace/tailrace/calibrate
            - github.com/tailrace/tailrace/simulate
        data:
          list-mode: lax
          files: ["${base-path}/data/**"]
          deny: [{pkg: github.com/tailrace/tailrace, desc: see docs/architecture.md}]
          allow:
            - github.com/tailrace/tailrace/data
        examples:
          list-mode: lax
          files: ["${base-path}/examples/**"]
          deny: [{pkg: github.com/tailrace/tailrace, desc: see docs/architecture.md}]
          allow:
            - github.com/tailrace/tailrace/examples
        internal:
          list-mode: lax
          files: ["${base-path}/internal/**"]
          deny: [{pkg: github.com/tailrace/tailrace, desc: see docs/architecture.md}]
          allow:
            - github.com/tailrace/tailrace/internal
        parquet:
          list-mode: lax
          files: ["$all", "!${base-path}/internal/lake/**"]
          deny: [{pkg: github.com/apache/arrow/go/v15/parquet, desc: only internal/lake knows Parquet}]
        no-io:
          list-mode: lax
          files: ["${base-path}/calibrate/**", "${base-path}/simulate/**", "${base-path}/distributions/**"]
          deny: [{pkg: os, desc: models do no I/O}, {pkg: net, desc: models do no I/O}]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
