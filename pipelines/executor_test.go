package pipelines

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tailrace/tailrace/internal/lake"
)

type executorFunc func(ctx context.Context, job Job, deliver func([]byte) error) error

func (f executorFunc) Execute(ctx context.Context, job Job, deliver func([]byte) error) error {
	return f(ctx, job, deliver)
}

// runSpread runs the synthetic project, and returns its outcome and all that its stages stored.
func runSpread(t *testing.T, executor Executor, sets ...string) (*Outcome, string, error) {
	t.Helper()
	root := t.TempDir()
	project, err := Load(Settings{Config: "testdata/spread/tailrace.yaml", Lake: root, Sets: sets})
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := project.Run(t.Context(), Options{Executor: executor})
	store, unopened := lake.Open(root)
	if unopened != nil {
		t.Fatal(unopened)
	}
	latest, unpublished := store.Run(lake.Latest)
	if (err == nil) != (unpublished == nil) {
		t.Fatalf("the run gave %v, and reading latest %v", err, unpublished)
	}
	if err != nil {
		return outcome, "", err
	}
	var stored strings.Builder
	for _, s := range latest.Stages {
		entry, err := store.Cached(s.Key)
		if err != nil {
			t.Fatal(err)
		}
		stored.Write(entry.Result)
		for _, file := range entry.Files {
			stored.WriteString(file.SHA256)
		}
	}
	return outcome, stored.String(), nil
}

func TestShuffledAndRepeatedUnitsGiveTheLocalBits(t *testing.T) {
	_, want, err := runSpread(t, nil)
	if err != nil {
		t.Fatal(err)
	}
	var jobs, units atomic.Int64
	_, got, err := runSpread(t, executorFunc(func(ctx context.Context, job Job, deliver func([]byte) error) error {
		jobs.Add(1)
		units.Add(int64(job.Units))
		if bytes.Contains(job.Plan, []byte("synthetic-person")) {
			t.Error("the plan holds a column that no setting names")
		}
		for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(job.Units * 3 / 2) {
			result, err := Perform(ctx, job.Plan, i%job.Units)
			if err != nil {
				return err
			}
			if len(result) <= 40 {
				t.Errorf("unit %d returned no values", i%job.Units)
			}
			if err := deliver(result); err != nil {
				return err
			}
		}
		return nil
	}))
	if err != nil || got != want {
		t.Errorf("the results differ from the local ones; error: %v", err)
	}
	// The book has passes of 3 and 2 units and 40 draws; the other two have two passes of 2 units each.
	if jobs.Load() != 7 || units.Load() != 53 {
		t.Errorf("%d jobs of %d units in all, want 7 of 53", jobs.Load(), units.Load())
	}
}

func TestAFaultyJobPublishesNothing(t *testing.T) {
	first := func(change func(plan, result []byte) ([]byte, []byte)) executorFunc {
		return func(ctx context.Context, job Job, deliver func([]byte) error) error {
			plan, _ := change(bytes.Clone(job.Plan), make([]byte, 10))
			result, err := Perform(ctx, plan, 0)
			if err != nil {
				return err
			}
			_, result = change(plan, result)
			return deliver(result)
		}
	}
	for want, executor := range map[string]executorFunc{
		"the cluster is down":  func(context.Context, Job, func([]byte) error) error { return errors.New("the cluster is down") },
		"units gave no result": first(func(p, r []byte) ([]byte, []byte) { return p, r }),
		"another build":        first(func(p, r []byte) ([]byte, []byte) { p[0]++; return p, r }),
		"is damaged":           first(func(p, r []byte) ([]byte, []byte) { r[9]++; return p, r }),
		"another job":          first(func(p, r []byte) ([]byte, []byte) { return append(p, 0), r }),
	} {
		if outcome, _, err := runSpread(t, executor); err == nil || !strings.Contains(err.Error(), want) || outcome.Published {
			t.Errorf("got %v, want %q and nothing published", err, want)
		}
	}
}
