package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/data"
)

func newInitCommand(g *globalOptions) *cobra.Command {
	return &cobra.Command{
		Use:   "init [DIR]",
		Short: "Write the starter project; overwrites nothing",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			return runInit(g, append(args, ".")[0], data.Starter())
		},
	}
}

func runInit(g *globalOptions, dir string, project fs.FS) error {
	var files, taken []string
	err := fs.WalkDir(project, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		path := filepath.Join(dir, name)
		files = append(files, path)
		if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
			taken = append(taken, path)
			return err
		}
		return nil
	})
	if err == nil && len(taken) > 0 {
		return usagef("init overwrites nothing, and these exist: %s; name another folder", strings.Join(taken, ", "))
	}
	if err == nil {
		err = os.CopyFS(dir, project)
	}
	if err != nil {
		return fmt.Errorf("cannot write the project: %w; name another folder", err)
	}
	if g.json {
		return g.printJSON(struct {
			Files []string `json:"files"`
		}{files})
	}
	next := "tailrace run"
	if dir != "." {
		next = "go into " + dir + " and start " + next
	}
	_, err = fmt.Fprintf(g.stdout, "wrote %s\nnext: %s\n", strings.Join(files, ", "), next)
	return err
}
