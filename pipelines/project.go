// Package pipelines reads a project file, runs its stale stages and publishes the results.
// It knows no formula and no file format but the project file's.
package pipelines

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/suggest"
	"github.com/tailrace/tailrace/pipelines/notify"
	"github.com/tailrace/tailrace/pipelines/schedule"
)

// Settings says where a project is and what the command line changes in it.
type Settings struct {
	// Config is the path of the project file.
	Config string
	// Lake, if set, replaces the file's lake. It is relative to the working folder.
	Lake string
	// Vars are name=value pairs that replace the file's vars.
	Vars []string
	// Sets are path=value pairs that replace any setting; the value is YAML.
	Sets []string
}

// Project is a project file that has been read and found sound.
type Project struct {
	file string
	root *config.Node
	lake string
	seed int64
	// stages are ordered so that each follows its inputs.
	stages   []*stage
	secrets  []config.Secret
	schedule *schedule.Settings
	notify   *notify.Settings
	checks   []*publishCheck
	limits   limits
}

// projectFile is the top level of a project file. Each stage is decoded by its own kind.
type projectFile struct {
	Lake        string             `yaml:"lake" doc:"The folder, or the s3://bucket/prefix, that results go to; lake by default."`
	Seed        int64              `yaml:"seed" doc:"Selects the random numbers; 0 by default."`
	Vars        *config.Node       `yaml:"vars" doc:"Values that ${name} stands for."`
	Limits      limits             `yaml:"limits" doc:"Time limits and retries of stages."`
	Retention   Retention          `yaml:"retention" doc:"Which runs gc keeps."`
	Schedule    *schedule.Settings `yaml:"schedule" doc:"When tailrace schedule runs the project."`
	Notify      *notify.Settings   `yaml:"notify" doc:"Where to report how a run ended."`
	Sources     *config.Node       `yaml:"sources" doc:"Files to read into tables."`
	Transforms  *config.Node       `yaml:"transforms" doc:"Tables made from other tables."`
	Fits        *config.Node       `yaml:"fits" doc:"Models to fit to tables."`
	Simulations *config.Node       `yaml:"simulations" doc:"Losses, prices and capital to compute."`
	Checks      *config.Node       `yaml:"checks" doc:"What must hold before a run is published."`
}

const defaultLake = "lake"

// Load reads and checks a project file. All its faults come together, in a *ProjectError.
func Load(settings Settings) (*Project, error) {
	written, expander, err := read(settings)
	if err != nil {
		return nil, err
	}
	p := &Project{file: settings.Config, root: expander.Expand(written.Without("vars"), ""), secrets: expander.Environment}
	var top projectFile
	problems := config.Decode(p.root, "", &top, nil).Problems
	p.lake, p.seed = lakePath(settings, top.Lake), top.Seed
	problems = append(problems, p.declareStages(top)...)
	problems = append(problems, p.connectStages()...)
	problems = append(problems, p.declareChecks(top.Checks)...)
	problems = append(problems, p.declareLimits(top.Limits)...)
	problems = append(problems, p.declareOperations(top.Schedule, top.Notify)...)
	if len(p.stages) == 0 && len(problems) == 0 {
		problems = append(problems, config.Problem{Line: 1, Message: "the project has no stage; add sources or simulations, or start from: tailrace init DIR"})
	}
	// A value whose var is unknown is empty, and what follows from that is no fault of its own.
	problems = slices.DeleteFunc(problems, func(later config.Problem) bool {
		return slices.ContainsFunc(expander.Problems, func(first config.Problem) bool { return first.Line == later.Line })
	})
	if problems = append(problems, expander.Problems...); len(problems) > 0 {
		return nil, p.fault(problems)
	}
	return p, nil
}

// FindLake returns a project's lake without checking its stages, so that past results stay readable
// while the project file is being edited.
func FindLake(settings Settings) (string, error) {
	if settings.Lake != "" {
		return settings.Lake, nil
	}
	written, expander, err := read(settings)
	if err != nil {
		return "", err
	}
	named := ""
	if node := written.Get("lake"); node != nil {
		problems := config.Decode(expander.Expand(node, "lake"), "lake", &named, nil).Problems
		if problems = append(problems, expander.Problems...); len(problems) > 0 {
			return "", newProjectError(settings.Config, problems)
		}
	}
	return lakePath(settings, named), nil
}

// Lake returns the folder or the s3:// address that the project's results go to.
func (p *Project) Lake() string { return p.lake }

func lakePath(settings Settings, named string) string {
	if settings.Lake != "" || filepath.IsAbs(named) || lake.IsRemote(named) {
		return cmp.Or(settings.Lake, named)
	}
	return filepath.Join(filepath.Dir(settings.Config), cmp.Or(named, defaultLake))
}

// read parses the file and applies the command line's changes.
func read(settings Settings) (*config.Node, *config.Expander, error) {
	source, err := readBounded(settings.Config)
	if errors.Is(err, fs.ErrNotExist) {
		err = errors.New("no such project file; name one with --config, or make one with: tailrace init")
	}
	if err != nil {
		return nil, nil, &ProjectError{Faults: []string{fmt.Sprintf("%s: %v", settings.Config, err)}}
	}
	root, problems := config.Parse(source)
	if len(problems) > 0 {
		return nil, nil, newProjectError(settings.Config, problems)
	}
	for _, set := range settings.Sets {
		changed, err := applySet(root, set)
		if err != nil {
			problems = append(problems, config.Problem{Message: fmt.Sprintf("--set %s: %v", set, err)})
			continue
		}
		root = changed
	}
	expander := &config.Expander{Vars: map[string]*config.Node{}, LookupEnv: os.LookupEnv}
	if vars := root.Get("vars"); vars != nil {
		if vars.Kind != config.Map {
			problems = append(problems, config.Problem{Line: vars.Line, Path: "vars", Message: "expected a map of names to values"})
		}
		for _, e := range vars.Entries {
			expander.Vars[e.Key] = e.Value
		}
	}
	for _, pair := range settings.Vars {
		name, value, ok := strings.Cut(pair, "=")
		switch {
		case !ok:
			problems = append(problems, config.Problem{Message: fmt.Sprintf("--var %s: write it as name=value", pair)})
		case expander.Vars[name] == nil && !strings.Contains(string(source), "${"+name+"}"):
			hint := suggest.Hint(name, slices.Sorted(maps.Keys(expander.Vars)))
			problems = append(problems, config.Problem{Message: fmt.Sprintf("--var %s: the project has no such var; %s", name, hint)})
		default:
			expander.Vars[name] = config.Text(value, 0)
		}
	}
	if len(problems) > 0 {
		return nil, nil, newProjectError(settings.Config, problems)
	}
	return root, expander, nil
}

func readBounded(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && (info.Size() > config.MaxBytes || info.IsDir()) {
		return nil, fmt.Errorf("this is no project file, which is YAML of at most %d MB; name one with --config", config.MaxBytes>>20)
	}
	return os.ReadFile(path)
}

func applySet(root *config.Node, set string) (*config.Node, error) {
	path, text, ok := strings.Cut(set, "=")
	if !ok {
		return nil, errors.New("write it as path=value")
	}
	value, problems := config.Parse([]byte(text))
	if len(problems) > 0 {
		return nil, errors.New(problems[0].Message)
	}
	return root.With(path, value.Unplaced())
}
