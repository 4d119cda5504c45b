package pipelines

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
)

type sourceTask struct{ sourceSettings }

type sourceSettings struct {
	Source  ingest.Source `yaml:",inline"`
	DatedBy string        `yaml:"dated_by" doc:"The date or year column by which --as-of leaves later rows out."`
}

func (s sourceSettings) Validate() error { return s.Source.Validate() }

var errChanged = errors.New("changed while it was read; run again once it is complete")

// openedSource is a source whose columns are known, and whose rows are yet to be read.
type openedSource struct {
	reader *ingest.Reader
	files  []ingest.File
	// hashed is each file as it was when it was hashed.
	hashed []os.FileInfo
}

func declareSource(s *stage) (task, []config.Problem) {
	t := &sourceTask{}
	return t, s.decode(&t.sourceSettings)
}

func (*sourceTask) connect(*Project, *stage) []config.Problem { return nil }

func (t *sourceTask) check(r *run, s *step) error {
	columns := r.emptyTable(s.stage)
	if t.DatedBy == "" || columns == nil {
		return nil
	}
	c, err := columns.Column(t.DatedBy)
	if err == nil && !c.Type.Temporal() && c.Type != table.Integer {
		err = c.WrongType("a date or a year")
	}
	if err != nil {
		return fmt.Errorf("dated_by: %w", err)
	}
	return nil
}

// hash finds and hashes the files. It never trusts their times, because a restored file keeps an old one.
func (t *sourceTask) hash(ctx context.Context, r *run, s *step) error {
	files, err := t.Source.Files(ctx, filepath.Dir(r.file), filepath.Join(r.downloads, s.name))
	if err != nil {
		return fmt.Errorf("%s:%d: %w", r.file, s.node.LineOf("path"), err)
	}
	opened := &openedSource{files: files}
	for _, f := range files {
		info, err := os.Stat(f.Path)
		if err != nil {
			return err
		}
		sum, err := lake.HashFile(f.Path)
		if err != nil {
			return fmt.Errorf("%w; check the file's permissions", err)
		}
		opened.hashed, s.recipe.Inputs = append(opened.hashed, info), append(s.recipe.Inputs, lake.File{Name: f.Name, SHA256: sum})
	}
	s.recipe.Year, s.opened = r.started.Year(), opened
	return nil
}

// open settles the columns of files that have been hashed.
func (t *sourceTask) open(ctx context.Context, r *run, s *step) (err error) {
	opened := s.opened
	opened.reader, err = t.Source.Open(ctx, s.name, opened.files, ingest.Options{Jobs: r.opts.Jobs, Now: r.started, Progress: r.progress(s)})
	if err != nil {
		return opened.unlessChanged(err)
	}
	s.fields = opened.reader.Fields()
	return nil
}

// unlessChanged returns err, or the better explanation that a file changed since it was hashed.
func (o *openedSource) unlessChanged(err error) error {
	for i, f := range o.files {
		was := o.hashed[i]
		if is, gone := os.Stat(f.Path); gone != nil || !os.SameFile(was, is) || was.Size() != is.Size() || !was.ModTime().Equal(is.ModTime()) {
			return fmt.Errorf("%s %w", f.Name, errChanged)
		}
	}
	return err
}

func (t *sourceTask) execute(ctx context.Context, r *run, s *step, draft *lake.Draft) (*output, error) {
	var report ingest.Report
	var kept lake.File
	until, dates := &cutOff{column: t.DatedBy, day: r.opts.AsOf}, &dateRange{preferred: t.DatedBy}
	rejects, err := r.writeRejects(s, draft, func(reject func(ingest.Reject) error) (err error) {
		kept, err = draft.WriteTable(s.name, r.opts.Jobs, func(sink table.Sink) (err error) {
			dates.Sink = sink
			report, err = s.opened.reader.Read(ctx, until.before(dates), reject)
			return err
		})
		return err
	})
	if err := s.opened.unlessChanged(err); err != nil {
		return nil, err
	}
	until.account(&report)
	rows := map[string]int64{}
	for _, f := range report.Files {
		rows[f.Name] += f.Rows
	}
	out := &output{
		Summary: reports.RowCounts(report.Kept, report.Filtered, report.Rejected), Notes: report.Notes, Warnings: report.Warnings,
		Fields: s.fields, Table: kept, Rejects: rejects, RowsRead: report.Read, FirstDate: dates.first, LastDate: dates.last,
	}
	for _, f := range s.opened.files {
		out.InputRows = append(out.InputRows, rows[f.Name])
	}
	return out, nil
}
