// Package cli holds what Fathom's commands share: reading a model named on the
// command line, the flags of a solve, and its report.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/model/modelfile"
)

// NewRoot returns a command that leaves errors to its caller, and follows a
// mistake in the flags with a pointer to the help, not with the whole of it.
func NewRoot(name, short string) *cobra.Command {
	root := &cobra.Command{Use: name, Short: short, Version: version(), SilenceErrors: true, SilenceUsage: true}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see \"%s --help\"", err, cmd.CommandPath())
	})
	return root
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// Arguments requires exactly n arguments, and shows the usage line otherwise.
func Arguments(n int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != n {
			return fmt.Errorf("usage: %s", cmd.UseLine())
		}
		return nil
	}
}

// ErrRejected marks the verdict of a check that ran well, and found fault.
var ErrRejected = errors.New("rejected")

// ExitStatus returns 2 for an error that wraps ErrRejected, and 1 for any other.
func ExitStatus(err error) int {
	if errors.Is(err, ErrRejected) {
		return 2
	}
	return 1
}

// Printf writes a message. A closed terminal is no reason to give up a solve, so it has no error.
func Printf(w io.Writer, format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }

// StandardStream is the path that stands for standard input or output.
const StandardStream = "-"

// ReadModel reads the model at path, or from standard input, and prints the
// warnings. It returns when ctx ends, even if the input is a pipe that stays silent.
func ReadModel(ctx context.Context, cmd *cobra.Command, path string, maximize bool) (*model.Problem, []modelfile.Warning, error) {
	var opts []modelfile.Option
	if maximize {
		opts = append(opts, modelfile.WithMaximize())
	}
	var (
		p        *model.Problem
		warnings []modelfile.Warning
		err      error
	)
	done := make(chan struct{})
	go func() {
		defer close(done)
		if path == StandardStream {
			p, warnings, err = modelfile.ReadFrom(ctx, cmd.InOrStdin(), "standard input", opts...)
		} else {
			p, warnings, err = modelfile.Read(ctx, path, opts...)
		}
	}()
	select {
	case <-ctx.Done():
		return nil, nil, ctx.Err()
	case <-done:
	}
	for _, w := range warnings {
		Printf(cmd.ErrOrStderr(), "warning: %s\n", w)
	}
	return p, warnings, err
}
