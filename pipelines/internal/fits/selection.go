package fits

import (
	"errors"
	"fmt"
	"slices"
)

// Selection is the settings that every fit has: its model, and which rows it reads.
type Selection struct {
	Model   []string `yaml:"model,required" doc:"The model to fit."`
	From    string   `yaml:"table" doc:"The source or transform that holds the rows."`
	Where   string   `yaml:"where" doc:"An expression that keeps the rows for which it is true."`
	By      []string `yaml:"by" doc:"Columns whose values split the rows into groups, each fitted on its own."`
	Weight  string   `yaml:"weight" doc:"A column that says how many observations each row stands for."`
	MinRows int      `yaml:"min_rows" doc:"Skips, with a warning, a group that has fewer rows to fit or is too small for the model."`
}

// Table names the table to read.
func (s *Selection) Table() string { return s.From }

// Of is empty, for a model that reads its own table.
func (s *Selection) Of() string { return "" }

// Validate checks the shared settings of a model that reads its own table.
func (s *Selection) Validate() error {
	errs := []error{s.checkMinRows()}
	if s.From == "" {
		errs = append(errs, errors.New("table: missing; name the source or transform to fit"))
	}
	for i, name := range s.By {
		if slices.Contains(s.By[:i], name) {
			errs = append(errs, fmt.Errorf("by: column %q is listed twice; list it once", name))
		}
	}
	return errors.Join(errs...)
}

func (s *Selection) selection() *Selection { return s }
