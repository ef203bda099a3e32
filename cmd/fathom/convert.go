package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fathom-mip/fathom/cmd/internal/cli"
	"github.com/fathom-mip/fathom/model/modelfile"
)

func newConvertCommand() *cobra.Command {
	var to string
	var maximize bool
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Rewrite a model as MPS or LP",
		Long: `Convert reads an MPS or LP file and writes it in the format that OUT's extension
names: .mps or .lp, optionally followed by .gz. Either path may be "-", for
standard input or output; standard output needs --to.`,
		Example: "  fathom convert plan.mps.gz plan.lp\n  fathom convert plan.lp - --to mps",
		Args:    cli.Arguments(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			out := args[1]
			format, err := outputFormat(out, to)
			if err != nil {
				return err
			}
			p, _, err := cli.ReadModel(cmd.Context(), cmd, args[0], maximize)
			switch {
			case err != nil:
				return err
			case out != cli.StandardStream:
				return modelfile.Write(out, p)
			case format == modelfile.LP:
				return modelfile.WriteLP(cmd.OutOrStdout(), p)
			}
			return modelfile.WriteMPS(cmd.OutOrStdout(), p)
		},
	}
	cmd.Flags().StringVar(&to, "to", "", "the `format` for standard output: mps or lp")
	cmd.Flags().BoolVar(&maximize, "maximize", false, "maximise, whatever sense the file gives")
	return cmd
}

// outputFormat returns the format to write, and checks that it can be written.
func outputFormat(path, to string) (modelfile.Format, error) {
	wanted := map[string]modelfile.Format{"mps": modelfile.MPS, "lp": modelfile.LP}[strings.ToLower(to)]
	named := modelfile.FormatOf(path)
	switch {
	case to != "" && wanted == 0:
		return 0, fmt.Errorf("--to must be mps or lp, not %q", to)
	case path == cli.StandardStream && wanted == 0:
		return 0, errors.New("standard output needs --to mps or --to lp")
	case path == cli.StandardStream:
		return wanted, nil
	case named == 0:
		return 0, fmt.Errorf("the name %s must end in .mps or .lp, optionally followed by .gz", path)
	case wanted != 0 && wanted != named:
		return 0, fmt.Errorf("--to %s contradicts the name %s", to, path)
	}
	return named, modelfile.CheckOutput(path)
}
