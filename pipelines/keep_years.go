package pipelines

import (
	"context"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/simulate"
)

// yearModels are the models that have a year-loss table.
var yearModels = []string{"business_interruption", "life_cat_xl", "portfolio"}

// yearsBatch is the number of rows that are encoded at once.
const yearsBatch = 1 << 16

func yearsTable(simulation string) string { return simulation + "_years" }

func declareKeepYears(s *stage, model string) (bool, []config.Problem) {
	node := s.node.Get("keep_years")
	if node == nil {
		return false, nil
	}
	var wanted bool
	problems := config.Decode(node, config.Join(s.path, "keep_years"), &wanted, nil).Problems
	if wanted && !slices.Contains(yearModels, model) {
		return false, append(problems, s.problem("keep_years", "%s has no year-loss table; remove this key, which is for %s", model, strings.Join(yearModels, ", ")))
	}
	return wanted, problems
}

// yearsClashes finds the year-loss tables whose names are taken, given the stages by lower-case name.
func yearsClashes(stages []*stage, taken map[string]*stage) (problems []config.Problem) {
	for _, s := range stages {
		t, ok := s.task.(*simulationTask)
		if other := taken[strings.ToLower(yearsTable(s.name))]; ok && t.keepYears && other != nil {
			problems = append(problems, s.problem("keep_years", "its table %s has the name of %s on line %d; rename one", yearsTable(s.name), other.path, other.node.Line))
		}
	}
	return problems
}

// writingYears returns a function that sends each scenario's years to a sink, in batches.
func writingYears(ctx context.Context, scenarios []scenario, results []simulate.Result) func(table.Sink) error {
	return func(sink table.Sink) error {
		if err := sink.Begin(reports.Tabulate[reports.YearLoss]("", nil).Fields()); err != nil {
			return err
		}
		batch := reports.Tabulate[reports.YearLoss]("", nil)
		for i, result := range results {
			for _, losses := range result.Years {
				for from := 0; from < len(losses.Sum); from += yearsBatch {
					if err := ctx.Err(); err != nil {
						return err
					}
					fillYears(batch, scenarios[i].name, losses, from, min(from+yearsBatch, len(losses.Sum)))
					if err := sink.Write(batch); err != nil {
						return err
					}
				}
			}
		}
		return nil
	}
}

// fillYears replaces the batch's rows. Its columns are those of reports.YearLoss, in order.
func fillYears(batch *table.Table, scenario string, losses simulate.YearLosses, from, to int) {
	batch.Reset()
	c, name, subject, basis := batch.Columns, []byte(scenario), []byte(losses.Name), []byte(losses.Basis)
	for year := from; year < to; year++ {
		c[0].AppendText(name)
		c[1].AppendInt(int64(year + 1))
		c[2].AppendText(subject)
		c[3].AppendText(basis)
		c[4].AppendFloat(losses.Sum[year])
		if losses.Largest == nil {
			c[5].AppendNull()
		} else {
			c[5].AppendFloat(losses.Largest[year])
		}
	}
}

// linkYears adds the year-loss tables to a run.
func (r *run) linkYears(draft *lake.Draft) error {
	for _, stage := range r.stages {
		if s := r.steps[stage]; s.output.Years.Name != "" {
			if err := draft.Link(s.entry.Path(s.output.Years.Name), s.output.Years); err != nil {
				return err
			}
		}
	}
	return nil
}

// compareYears compares a replayed year-loss table with the stored one, cell by cell if their hashes differ.
func (r *Replayed) compareYears(past *lake.Run, s *step) error {
	file := s.output.Years
	if file.Name == "" || slices.Contains(past.Outputs, file) {
		return nil
	}
	again, err := lake.ReadTable(s.entry.Path(file.Name), yearsTable(s.name))
	if err != nil {
		return err
	}
	return r.compare(past, again)
}
