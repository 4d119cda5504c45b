package pipelines

import (
	"bytes"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/tailrace/tailrace/internal/build"
	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/pipelines/internal/fits"
	"github.com/tailrace/tailrace/simulate"
)

// work is the plan of a job. It holds every scenario, since they choose methods and thresholds together.
type work struct {
	Model, Name string
	Seed        int64
	Scenarios   []*config.Node
	// Fits has each fit's result, and that of the fit whose rows it counts, in the cache's JSON.
	Fits   map[string][]byte
	Tables []excerpt
	Units  int
	// Figures, if set, makes each unit a parameter draw, and lists what it returns.
	Figures []figure
	// Otherwise each unit is Span years of the model's pass number Pass.
	Pass, Span int
}

// excerpt is the rows of a table that the settings ask for.
type excerpt struct {
	Name, Where string
	Rows        *table.Table
}

// newWork gathers what the scenarios need. Of a table it takes only the columns that they name.
func (t *simulationTask) newWork(scenarios []scenario, from *fitted, opts simulate.Options) (work, error) {
	w := work{Model: t.modelName, Name: opts.Name, Seed: opts.Seed, Fits: map[string][]byte{}}
	words := map[string]bool{}
	for _, sc := range scenarios {
		w.Scenarios = append(w.Scenarios, sc.settings)
		collectWords(sc.settings, words)
	}
	for name, in := range from.fits {
		var err error
		if w.Fits[name], err = json.Marshal([2]*fits.Result{in.result, in.of}); err != nil {
			return w, err
		}
	}
	recording := *from
	recording.rows = func(name, where string) (*table.Table, error) {
		rows, err := from.rows(name, where)
		if _, absent := w.rows(name, where); err == nil && absent != nil {
			named := slices.DeleteFunc(slices.Clone(rows.Columns), func(c *table.Column) bool { return !words[c.Name] })
			w.Tables = append(w.Tables, excerpt{name, where, &table.Table{Name: rows.Name, Columns: named}})
		}
		return rows, err
	}
	t.problems(scenarios, &recording) // decoding asks for every table; faults are reported where the model runs
	return w, nil
}

func collectWords(n *config.Node, words map[string]bool) {
	words[n.Text] = true
	for _, item := range n.Items {
		collectWords(item, words)
	}
	for _, e := range n.Entries {
		collectWords(e.Value, words)
	}
}

func (w *work) rows(name, where string) (*table.Table, error) {
	for _, s := range w.Tables {
		if s.Name == name && s.Where == where {
			return s.Rows, nil
		}
	}
	return nil, fmt.Errorf("the job lacks the table %s", name)
}

// run runs the model, under the fits' estimates or under the draw that seed selects.
func (w *work) run(ctx context.Context, seed *uint64, delegate func(context.Context, simulate.Pass) error) ([]simulate.Result, error) {
	from := &fitted{fits: map[string]fitInput{}, rows: w.rows, seed: seed, held: &sync.Map{}}
	for name, text := range w.Fits {
		var pair [2]*fits.Result
		if err := json.Unmarshal(text, &pair); err != nil {
			return nil, err
		}
		from.fits[name] = fitInput{pair[0], pair[1]}
	}
	return models[w.Model].run(ctx, w.Scenarios, w.Name, from, simulate.Options{Seed: w.Seed, Name: w.Name, Jobs: 1, Delegate: delegate})
}

// encode writes the build first, since only the same build can be trusted to read the rest.
func (w *work) encode() ([]byte, error) {
	plan := bytes.NewBufferString(build.ID() + "\n")
	err := gob.NewEncoder(plan).Encode(w)
	return plan.Bytes(), err
}

func decodeWork(plan []byte) (*work, error) {
	rest, same := bytes.CutPrefix(plan, []byte(build.ID()+"\n"))
	if !same {
		return nil, errors.New("the job was made by another build; give the workers the executable that starts the run")
	}
	w := &work{}
	if err := gob.NewDecoder(bytes.NewReader(rest)).Decode(w); err != nil {
		return nil, fmt.Errorf("the job's plan is damaged: %w; run again", err)
	}
	return w, nil
}
