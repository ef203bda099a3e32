package cli

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/model/modelfile"
	"github.com/fathom-mip/fathom/solver"
)

func (s *Solve) writeSolution(cmd *cobra.Command, p *model.Problem, result *solver.Result) error {
	solution := modelfile.Solution{X: result.X, Objective: result.Objective}
	switch {
	case s.Solution == "":
		return nil
	case result.X == nil:
		Printf(cmd.ErrOrStderr(), "warning: there is no solution, so %s is not written\n", s.Solution)
		return nil
	case s.Solution == StandardStream:
		err := modelfile.WriteSolutionTo(cmd.OutOrStdout(), p, solution)
		return rescue(err, cmd.ErrOrStderr(), p, solution)
	}
	return rescue(modelfile.WriteSolution(s.Solution, p, solution), cmd.ErrOrStderr(), p, solution)
}

// rescue puts a solution elsewhere if writing it has failed, and adds that place to the error.
func rescue(failure error, stderr io.Writer, p *model.Problem, solution modelfile.Solution) error {
	if failure == nil {
		return nil
	}
	here, _ := os.Getwd()
	home, _ := os.UserHomeDir()
	for _, folder := range []string{here, os.TempDir(), home} {
		if path, err := writeNew(folder, p, solution); err == nil {
			return fmt.Errorf("%w; the solution is saved in %s", failure, path)
		}
	}
	if err := modelfile.WriteSolutionTo(stderr, p, solution); err != nil {
		return failure
	}
	return fmt.Errorf("%w; no other file can be written either, so the solution is above, on standard error", failure)
}

func writeNew(folder string, p *model.Problem, solution modelfile.Solution) (path string, err error) {
	if folder == "" {
		return "", os.ErrNotExist
	}
	f, err := os.CreateTemp(folder, "fathom-rescued-*.sol")
	if err != nil {
		return "", err
	}
	if err := errors.Join(modelfile.WriteSolutionTo(f, p, solution), f.Close()); err != nil {
		return "", errors.Join(err, os.Remove(f.Name()))
	}
	return f.Name(), nil
}

// outliveReaders keeps a closed pipe from ending a solve, unless that pipe is the only place for its result.
func (s *Solve) outliveReaders() {
	out, outErr := os.Stdout.Stat()
	messages, messagesErr := os.Stderr.Stat()
	if s.Solution != "" || s.page != "" || outErr != nil || messagesErr != nil || !os.SameFile(out, messages) {
		OutliveReaders()
	}
}

// afterPrinting returns what a failure to print the report means.
func (s *Solve) afterPrinting(cmd *cobra.Command, r *Report, err error) error {
	switch {
	case readerLeft(err): // It has what it wanted.
		return nil
	case s.show && s.Solution == "" && r.solution.X != nil:
		return rescue(err, cmd.ErrOrStderr(), r.problem, r.solution)
	}
	return err
}
