package pipelines

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports"
)

// Comparison is what changed from one published run to another.
type Comparison struct {
	Changes []reports.Change
	// Headlines are those of both runs.
	Headlines []reports.Metric
}

// Diff compares two runs. It holds the attribution if the second run published one against the first.
func Diff(before, after *lake.Run) (*Comparison, error) {
	rows, err := reports.ReadRows(after, "parameters", "metrics", "changes")
	if err != nil {
		return nil, err
	}
	d, err := differenceFrom(before, &after.Manifest, rows)
	if err != nil {
		return nil, err
	}
	for _, c := range rows.Changes {
		if c.Kind == reports.Attribution && c.PreviousRunID == before.Run.ID {
			d.Changes = append(d.Changes, c)
		}
	}
	return d, nil
}

// RunBefore returns the run that was the latest when the given one began. For a run that does not
// record one, or whose predecessor is gone, it returns the last ordinary run before it.
func RunBefore(store *lake.Lake, after *lake.Run) (*lake.Run, error) {
	if before, err := store.Run(after.Run.Previous); !errors.As(err, new(*lake.NotFoundError)) {
		return before, err
	}
	all, err := store.Runs()
	if err != nil {
		return nil, err
	}
	for _, s := range slices.Backward(all) {
		if s.ID < after.Run.ID && s.Status == lake.Published && s.AsOf == "" {
			return store.Run(s.ID)
		}
	}
	return nil, fmt.Errorf("no run was published before %s, so there is nothing to compare it with; run again first", after.Run.ID)
}

func differenceFrom(before *lake.Run, after *lake.Manifest, rows *reports.Rows) (*Comparison, error) {
	old, err := reports.ReadRows(before, "parameters", "metrics")
	if err != nil {
		return nil, err
	}
	settings, err := settingChanges(&before.Manifest, after)
	if err != nil {
		return nil, err
	}
	d := &Comparison{
		Changes:   slices.Concat(inputChanges(&before.Manifest, after), settings, reports.Compare(old, rows)),
		Headlines: append(reports.Headlines(old.Metrics), reports.Headlines(rows.Metrics)...),
	}
	for i := range d.Changes {
		d.Changes[i].PreviousRunID = before.Run.ID
	}
	return d, nil
}

func inputChanges(before, after *lake.Manifest) (changes []reports.Change) {
	type place struct{ source, file string }
	var places []place
	files := map[place][2]*lake.File{}
	for side, m := range []*lake.Manifest{before, after} {
		for _, s := range m.Stages {
			if s.Kind != string(Ingest) {
				continue
			}
			for _, f := range s.Recipe.Inputs {
				at := place{s.Name, f.Name}
				pair, seen := files[at]
				if !seen {
					places = append(places, at)
				}
				pair[side] = &f
				files[at] = pair
			}
		}
	}
	for _, at := range places {
		was, is := files[at][0], files[at][1]
		c := reports.NewChange(reports.InputChange, at.source, at.file, was != nil, is != nil)
		if was != nil {
			c.Before, c.BeforeText = reports.Number(was.Rows), was.SHA256
		}
		if is != nil {
			c.After, c.AfterText = reports.Number(is.Rows), is.SHA256
		}
		if c.BeforeText != c.AfterText {
			changes = append(changes, c.Between(c.Before, c.After))
		}
	}
	return changes
}

func settingChanges(before, after *lake.Manifest) (changes []reports.Change, err error) {
	was, errWas := recordedSettings(before)
	is, errIs := recordedSettings(after)
	if err := errors.Join(errWas, errIs); err != nil {
		return nil, err
	}
	add := func(stage, item, from, to string) {
		c := reports.NewChange(reports.SettingChange, stage, item, from != "", to != "")
		if c.BeforeText, c.AfterText = from, to; from != to {
			changes = append(changes, c)
		}
	}
	text := func(n *config.Node) string {
		if n == nil {
			return ""
		}
		if n.Kind == config.Scalar {
			return n.Text
		}
		return flowText(n)
	}
	for _, e := range editsBetween(was, is) {
		stage := ""
		if len(e.keys) > 1 && slices.Contains([]string{"sources", "transforms", "fits", "simulations"}, e.keys[0]) {
			stage = e.keys[1]
		}
		add(stage, e.path(), text(e.was), text(e.is))
	}
	add("", "as_of", before.Run.AsOf, after.Run.AsOf)
	add("", "program", before.Run.ProgramVersion, after.Run.ProgramVersion)
	add("", "platform", before.Run.Platform, after.Run.Platform)
	return changes, nil
}
