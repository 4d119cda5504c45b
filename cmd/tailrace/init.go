package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/data"
	"github.com/tailrace/tailrace/examples"
	"github.com/tailrace/tailrace/pipelines"
)

func newInitCommand(g *globalOptions) *cobra.Command {
	var example string
	command := &cobra.Command{
		Use:   "init [DIR]",
		Short: "Write the starter project or an example; overwrites nothing",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) (err error) {
			project := data.Starter()
			if command.Flags().Changed("example") {
				if project, err = exampleProject(example); err != nil {
					return err
				}
			}
			return runInit(g, append(args, ".")[0], project)
		},
	}
	command.Flags().StringVar(&example, "example", "", "write the example of this `name`: "+strings.Join(examples.Names(), ", "))
	return command
}

func exampleProject(name string) (fs.FS, error) {
	if !slices.Contains(examples.Names(), name) {
		return nil, usagef("unknown --example %q; choose from %s", name, strings.Join(examples.Names(), ", "))
	}
	return fs.Sub(examples.Projects(), name)
}

// newFile is a file that init is to write.
type newFile struct {
	path    string
	content []byte
}

// projectFiles returns the project's files as they go into dir, and the schema that its first line names.
func projectFiles(dir string, project fs.FS) ([]newFile, error) {
	var files []newFile
	err := fs.WalkDir(project, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(project, name)
		if name == "tailrace.yaml" {
			content = append([]byte("# yaml-language-server: $schema="+schemaFile+"\n"), content...)
		}
		files = append(files, newFile{filepath.Join(dir, name), content})
		return err
	})
	if err != nil {
		return nil, err
	}
	schema, err := json.Marshal(pipelines.Schema())
	return append(files, newFile{filepath.Join(dir, schemaFile), append(schema, '\n')}), err
}

func (f newFile) create() error {
	if err := os.MkdirAll(filepath.Dir(f.path), 0o777); err != nil {
		return err
	}
	out, err := os.OpenFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = out.Write(f.content)
	return errors.Join(err, out.Close())
}

func runInit(g *globalOptions, dir string, project fs.FS) error {
	files, err := projectFiles(dir, project)
	if err != nil {
		return err
	}
	var paths, taken []string
	for _, f := range files {
		paths = append(paths, f.path)
		if _, err := os.Lstat(f.path); err == nil {
			taken = append(taken, f.path)
		}
	}
	if len(taken) > 0 {
		return usagef("init overwrites nothing, and these exist: %s; name another folder", strings.Join(taken, ", "))
	}
	for _, f := range files {
		if err := f.create(); err != nil {
			return fmt.Errorf("cannot write the project: %w; name another folder", err)
		}
	}
	if g.json {
		return g.printJSON(struct {
			Files []string `json:"files"`
		}{paths})
	}
	next := "tailrace run"
	if dir != "." {
		next = "go into " + dir + " and start " + next
	}
	_, err = fmt.Fprintf(g.stdout, "wrote %s\nnext: %s\n", strings.Join(paths, ", "), next)
	return err
}
