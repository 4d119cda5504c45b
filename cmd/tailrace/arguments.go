package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// explainArguments makes each command name a missing or surplus argument, where cobra only counts them.
func explainArguments(root *cobra.Command) {
	for _, command := range root.Commands() {
		check := command.Args
		if check == nil {
			continue
		}
		command.Args = func(c *cobra.Command, args []string) error {
			err, named := check(c, args), strings.Fields(c.Use)[1:]
			switch {
			case err == nil || len(args) == len(named):
				return err
			case len(args) < len(named):
				return fmt.Errorf("%s is missing; write: %s %s", named[len(args)], root.Name(), c.Use)
			default:
				return fmt.Errorf("unexpected argument %q; write: %s %s", args[len(named)], root.Name(), c.Use)
			}
		}
	}
}
