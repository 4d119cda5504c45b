package main

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/pipelines"
	"github.com/tailrace/tailrace/pipelines/schedule"
)

func newScheduleCommand(g *globalOptions) *cobra.Command {
	s := &scheduled{g: g}
	command := &cobra.Command{
		Use:   "schedule",
		Short: "Run the project on its schedule until stopped",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if s.opts.Jobs < 0 || s.opts.Jobs > mostJobs {
				return usagef("--jobs must be from 1 to %d, not %d", mostJobs, s.opts.Jobs)
			}
			if err := s.reload(); err != nil {
				g.announce(command.Context(), pipelines.FindNotifier(g.Settings), time.Now(), nil, err)
				return err
			}
			g.scheduled = true
			daemon := schedule.Daemon{Lake: s.project.Lake(), Settings: s.settings, Job: s.run, Log: g.logger()}
			return daemon.Run(command.Context())
		},
	}
	command.Flags().IntVar(&s.opts.Jobs, "jobs", 0, "the most parallel jobs; one for each core by default")
	return command
}

// scheduled is the daemon's view of a project file that may change under it.
type scheduled struct {
	g    *globalOptions
	opts pipelines.Options
	// project is the last sound reading of the file, and broken is set while the file has faults.
	project *pipelines.Project
	broken  bool
}

func (s *scheduled) reload() error {
	project, err := pipelines.Load(s.g.Settings)
	if err != nil {
		return err
	}
	if project.Schedule() == nil {
		return usagef(`%s has no schedule; add one, such as: schedule: "30 2 * * *"`, s.g.Config)
	}
	s.project = project
	return nil
}

func (s *scheduled) settings() schedule.Settings {
	err := s.reload()
	if err != nil && !s.broken {
		s.g.logger().Warn("the project file has faults; runs will fail until it is mended", "error", err)
	}
	s.broken = err != nil
	return *s.project.Schedule()
}

func (s *scheduled) run(ctx context.Context) error {
	err := s.reload()
	if err == nil {
		_, err = runOnce(ctx, s.g, s.project, s.opts)
	} else {
		s.g.announce(ctx, s.project.Notifier(), time.Now(), nil, err)
	}
	if !errors.Is(err, pipelines.ErrBusy) {
		s.g.logLines(slog.LevelError, err)
	}
	return err
}
