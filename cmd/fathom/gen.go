package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fathom-mip/fathom/gen"
	// Generated code needs these, so "go mod vendor" must keep them before any exists.
	_ "github.com/fathom-mip/fathom/dsl"
	_ "github.com/fathom-mip/fathom/model/genrt"
)

func newGenCommand() *cobra.Command {
	var check bool
	command := &cobra.Command{
		Use:   "gen [PACKAGE...]",
		Short: "Compile the functions marked //fathom:model",
		Long: `Gen writes fathom_gen.go, with SolveM, BuildM and CheckM for each model M, and a
test that fails when that file is stale. It reads the package in the current
directory unless others are named, and writes nothing if any model is refused.`,
		Example: "  //go:generate go tool fathom gen\n  fathom gen ./...\n  fathom gen --check ./...",
		RunE: func(command *cobra.Command, patterns []string) error {
			if len(patterns) == 0 {
				patterns = []string{"."}
			}
			files, err := gen.Generate(command.Context(), "", patterns...)
			if refused, ok := errors.AsType[gen.Errors](err); ok {
				return reportRefusals(command.ErrOrStderr(), refused)
			}
			switch {
			case err != nil:
				return err
			case len(files) == 0:
				return fmt.Errorf("no function in %s is marked //fathom:model", strings.Join(patterns, " "))
			case check:
				return checkGenerated(command.OutOrStdout(), files)
			}
			for _, file := range files {
				if err := file.Write(); err != nil {
					return err
				}
				if file.Code == nil {
					command.PrintErrf("removed %s, which has no model left\n", shortPath(file.Path))
				}
			}
			return nil
		},
	}
	command.Flags().BoolVar(&check, "check", false, "write nothing, and fail with a diff if generated code is stale")
	return command
}

func reportRefusals(out io.Writer, refused gen.Errors) error {
	for _, e := range refused {
		e.Pos.Filename = shortPath(e.Pos.Filename)
		if _, err := fmt.Fprintln(out, e); err != nil {
			return err
		}
	}
	return errors.New("nothing was generated")
}

func checkGenerated(out io.Writer, files []gen.File) error {
	stale := false
	for _, file := range files {
		diff, err := file.Diff()
		if err == nil && diff != "" {
			stale = true
			_, err = fmt.Fprintf(out, "%s is stale:\n%s", shortPath(file.Path), diff)
		}
		if err != nil {
			return err
		}
	}
	if stale {
		return errors.New("generated code is stale; run go generate")
	}
	return nil
}

// shortPath returns path relative to the current directory, if it lies below it.
func shortPath(path string) string {
	dir, _ := os.Getwd() // without one, Rel fails and the path stays whole
	if relative, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(relative) {
		return relative
	}
	return path
}
