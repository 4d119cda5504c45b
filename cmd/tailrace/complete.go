package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/examples"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/pipelines"
	"github.com/tailrace/tailrace/reports"
)

// wordList returns the words that may stand where typed does. A project or lake that cannot be read
// gives fewer words and no message, which would land in the middle of the user's command line.
type wordList func(command *cobra.Command, typed string) []string

func addCompletions(g *globalOptions, root *cobra.Command) {
	arguments := map[string]wordList{
		"run": g.selectorWords, "show": g.tableWords,
		"diff": g.runWords, "pin": g.runWords, "rollback": g.runWords, "verify": g.runWords,
	}
	flags := map[string]wordList{
		"run":     g.runWords,
		"example": func(*cobra.Command, string) []string { return examples.Names() },
	}
	for _, command := range root.Commands() {
		if words := arguments[command.Name()]; words != nil {
			command.ValidArgsFunction = func(c *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
				if c.ValidateArgs(append(slices.Clip(args), typed)) != nil {
					return nil, cobra.ShellCompDirectiveNoFileComp
				}
				return words.complete(c, args, typed)
			}
		}
		for name, words := range flags {
			if command.Flags().Lookup(name) != nil {
				_ = command.RegisterFlagCompletionFunc(name, words.complete) // fails only if the flag has its own
			}
		}
	}
}

func (w wordList) complete(command *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	return slices.DeleteFunc(w(command, typed), func(word string) bool {
		return !strings.HasPrefix(word, typed) || slices.Contains(args, word)
	}), cobra.ShellCompDirectiveNoFileComp
}

func (g *globalOptions) selectorWords(_ *cobra.Command, typed string) []string {
	names, _ := pipelines.Selectors(g.Settings)
	if strings.HasPrefix(typed, "+") {
		for i := range names {
			names[i] = "+" + names[i]
		}
	}
	return names
}

func (g *globalOptions) tableWords(command *cobra.Command, _ string) []string {
	store, err := g.openLake()
	if err != nil {
		return reports.TableNames()
	}
	run, err := store.Run(command.Flag("run").Value.String())
	if err != nil {
		return reports.TableNames()
	}
	var names []string
	for _, f := range run.Outputs {
		if name, ok := strings.CutSuffix(f.Name, lake.TableFile("")); ok {
			names = append(names, name)
		}
	}
	return names
}

func (g *globalOptions) runWords(*cobra.Command, string) []string {
	store, err := g.openLake()
	if err != nil {
		return nil
	}
	ids, _ := store.StoredIDs()
	return ids
}
