package main

import (
	"github.com/spf13/cobra"

	"github.com/fathom-mip/fathom/cmd/internal/cli"
)

func newSolveCommand() *cobra.Command {
	var flags cli.Solve
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve an MPS or LP file",
		Long: `Solve reads an MPS or LP file, plain, gzip or bzip2, or standard input for "-".
The result goes to standard output, and progress and warnings to standard error.
Ctrl-C or a hang-up stops the search; the best solution is reported and written.

The exit status is 0 for any outcome of a solve, and 1 if there was none.`,
		Example: "  fathom solve plan.lp --values\n  fathom solve plan.mps.gz --json --solution plan.sol --time-limit 60s",
		Args:    cli.Arguments(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return flags.Run(cmd, args[0]) },
	}
	flags.Register(cmd)
	return cmd
}
