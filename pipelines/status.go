package pipelines

import (
	"context"
	"slices"
	"strings"
)

// Status says what a run with these options would do with each stage, and why. It writes nothing.
func (p *Project) Status(ctx context.Context, opts Options) (reports []Report, err error) {
	err = p.lookOn(opts, func(r *run) error {
		for _, stage := range r.stages {
			s := r.steps[stage]
			waiting := slices.DeleteFunc(stageNames(s.inputs), func(name string) bool { return r.steps[r.stage(name)].output != nil })
			if len(waiting) == 0 {
				r.attempt(s, func() error { return r.identify(ctx, s) })
			} else if reason := "follows " + strings.Join(waiting, ", "); !r.carry(s, reason) {
				s.Reason = reason
			}
			if s.Err != nil {
				s.Reason = s.Err.Error()
			} else if s.Status == "" {
				s.Status = Stale
			}
			reports = append(reports, s.Report)
		}
		return ctx.Err()
	})
	return reports, err
}
