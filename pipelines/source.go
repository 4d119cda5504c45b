package pipelines

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
)

type sourceTask struct{ source ingest.Source }

// openedSource is a source whose columns are known, and whose rows are yet to be read.
type openedSource struct {
	reader *ingest.Reader
	files  []ingest.File
	// hashed is each file as it was when it was hashed.
	hashed []os.FileInfo
}

func declareSource(s *stage) (task, []config.Problem) {
	t := &sourceTask{}
	return t, s.decode(&t.source)
}

func (*sourceTask) connect(*Project, *stage) []config.Problem { return nil }

func (*sourceTask) check(*run, *step) error { return nil }

// open hashes the files. It never trusts their times, because a restored file keeps an old one.
func (t *sourceTask) open(ctx context.Context, r *run, s *step) error {
	files, err := t.source.Files(ctx, filepath.Dir(r.file), filepath.Join(r.downloads, s.name))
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
	s.recipe.Year = r.started.Year()
	if err := r.lookUp(s); err != nil || s.Status == Cached {
		return err
	}
	opened.reader, err = t.source.Open(ctx, s.name, files, ingest.Options{Jobs: r.opts.Jobs, Now: r.started, Progress: r.progress(s)})
	if err != nil {
		return opened.unlessChanged(err)
	}
	s.opened, s.fields = opened, opened.reader.Fields()
	return nil
}

// unlessChanged returns err, or the better explanation that a file changed since it was hashed.
func (o *openedSource) unlessChanged(err error) error {
	for i, f := range o.files {
		was := o.hashed[i]
		if is, gone := os.Stat(f.Path); gone != nil || !os.SameFile(was, is) || was.Size() != is.Size() || !was.ModTime().Equal(is.ModTime()) {
			return fmt.Errorf("%s changed while it was read; run again once it is complete", f.Name)
		}
	}
	return err
}

func (*sourceTask) execute(ctx context.Context, r *run, s *step, draft *lake.Draft) (*output, error) {
	var report ingest.Report
	var kept lake.File
	rejects, err := r.writeRejects(s, draft, func(reject func(ingest.Reject) error) (err error) {
		kept, err = draft.WriteTable(s.name, r.opts.Jobs, func(sink table.Sink) (err error) {
			report, err = s.opened.reader.Read(ctx, sink, reject)
			return err
		})
		return err
	})
	if err := s.opened.unlessChanged(err); err != nil {
		return nil, err
	}
	rows := map[string]int64{}
	for _, f := range report.Files {
		rows[f.Name] += f.Rows
	}
	out := &output{
		Summary: reports.RowCounts(report.Kept, report.Filtered, report.Rejected), Notes: report.Notes, Warnings: report.Warnings,
		Fields: s.fields, Table: kept, Rejects: rejects, RowsRead: report.Read,
	}
	for _, f := range s.opened.files {
		out.InputRows = append(out.InputRows, rows[f.Name])
	}
	return out, nil
}
