// Fathom generates solver code from model functions, and solves, checks and
// converts MPS and LP files. Run "fathom help" for its commands.
package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/fathom-mip/fathom/cmd/internal/cli"
)

func main() {
	cli.PaceCollector()
	if err := newRootCommand().Execute(); err != nil {
		fmt.Fprintln(os.Stderr, "fathom:", err)
		os.Exit(cli.ExitStatus(err))
	}
}

func newRootCommand() *cobra.Command {
	root := cli.NewRoot("fathom", "Mixed-integer optimisation for Go programs and model files")
	root.AddCommand(
		newGenCommand(),
		newSolveCommand(),
		newCheckCommand(),
		newConvertCommand(),
	)
	return root
}
