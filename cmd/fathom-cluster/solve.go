package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/fathom-mip/fathom/cmd/internal/cli"
	"github.com/fathom-mip/fathom/cmd/internal/cli/clusterflags"
	"github.com/fathom-mip/fathom/solver/cluster"
)

type solveCommand struct {
	cli.Solve
	connection clusterflags.Flags
	whole      bool
	inFlight   int
	solutions  string
}

func newSolveCommand() *cobra.Command {
	var s solveCommand
	cmd := &cobra.Command{
		Use:   "solve FILE...",
		Short: "Solve model files on a cluster",
		Long: `Solve takes the flags of "fathom solve". It splits one file over all workers.
Of several files it sends each whole to one worker, and prints a line for each as
it ends; a file's time limit then includes its wait for a worker.`,
		Args: cobra.MinimumNArgs(1),
		RunE: s.run,
	}
	s.Register(cmd)
	f := cmd.Flags()
	s.connection.Register(f, "url", urlUsage)
	f.BoolVar(&s.whole, "whole", false, "send even a single file whole to one worker")
	f.IntVar(&s.inFlight, "in-flight", 64, "keep `n` files waiting or running at once")
	f.StringVar(&s.solutions, "solutions", "", "write each file's solution to FILE.sol in `folder`")
	cli.DurationVar(f, &s.connection.RampUp, "ramp-up", 0, "search this long here before splitting (default 1s, or 4 times the root)")
	f.IntVar(&s.connection.Subtrees, "subtrees", 0, "split into at most `n` subtrees (default 4 for each idle worker)")
	cli.DurationVar(f, &s.connection.Patience, "patience", 0, "wait this long for a first worker (default 5s)")
	return cmd
}

func (s *solveCommand) run(cmd *cobra.Command, paths []string) error {
	isBatch := len(paths) > 1 || s.solutions != ""
	if err := s.check(cmd, paths, isBatch); err != nil {
		return err
	}
	c, err := s.connection.Resolve(defaultURL)
	if err != nil {
		return err
	}
	c.Logger = newLogger(cmd, slog.LevelWarn)
	client, err := cluster.Connect(cmd.Context(), c)
	if err != nil {
		return err
	}
	defer client.Close()
	switch {
	case isBatch:
		return s.batch(cmd, client, paths)
	case s.whole:
		return s.Run(cmd, paths[0], client.Whole())
	}
	return s.Run(cmd, paths[0], client.Split())
}

func (s *solveCommand) solutionPath(model string) string {
	if s.solutions == "" {
		return ""
	}
	return filepath.Join(s.solutions, filepath.Base(model)+".sol")
}

// check refuses what makes no sense for a batch.
func (s *solveCommand) check(cmd *cobra.Command, paths []string, isBatch bool) error {
	switch {
	case !isBatch:
		return nil
	case s.inFlight < 1:
		return errors.New("--in-flight must be at least 1")
	case s.Solution != "":
		return errors.New("--solution is for one file; for several use --solutions FOLDER")
	case cmd.Flags().Changed("cpuprofile"), slices.Contains(paths, cli.StandardStream):
		return errors.New("--cpuprofile and standard input are for one file")
	case !s.JSON && slices.ContainsFunc([]string{"values", "duals", "explain"}, cmd.Flags().Changed):
		return errors.New("with several files, --values, --duals and --explain need --json")
	case s.solutions == "":
		return nil
	}
	owners := map[string]string{}
	for _, path := range paths {
		if other, taken := owners[s.solutionPath(path)]; taken {
			return fmt.Errorf("%s and %s would both write %s", other, path, s.solutionPath(path))
		}
		owners[s.solutionPath(path)] = path
	}
	return os.MkdirAll(s.solutions, 0o777)
}

// batch solves the files side by side. One that fails does not stop the others, but a
// cluster that fails does. Those that have a solution by then are still reported.
func (s *solveCommand) batch(cmd *cobra.Command, client *cluster.Client, paths []string) error {
	if s.solutions != "" {
		cli.OutliveReaders()
	}
	interruptible, stop := cli.Interruptible(cmd.Context())
	defer stop()
	ctx, abandon := context.WithCancelCause(interruptible)
	defer abandon(nil)
	var (
		solves   sync.WaitGroup
		mutex    sync.Mutex
		reported int
	)
	room := make(chan struct{}, s.inFlight)
	for _, path := range paths {
		if room <- struct{}{}; ctx.Err() != nil {
			break
		}
		solves.Go(func() {
			defer func() { <-room }()
			one := s.Solve
			one.Quiet, one.Solution = true, s.solutionPath(path)
			report, err := one.Solve(ctx, cmd, path, client.Whole())
			if cluster.IsDown(err) {
				abandon(err)
			}
			mutex.Lock()
			defer mutex.Unlock()
			if ctx.Err() != nil && interruptible.Err() == nil && (report == nil || report.Objective == nil) {
				return
			}
			if report != nil {
				err = errors.Join(err, one.PrintLine(cmd, report))
			}
			if err != nil {
				cli.Printf(cmd.ErrOrStderr(), "%s: %v\n", path, err)
			} else {
				reported++
			}
		})
	}
	solves.Wait()
	switch {
	case ctx.Err() != nil && interruptible.Err() == nil:
		return context.Cause(ctx)
	case reported < len(paths):
		return fmt.Errorf("%d of %d files have no result", len(paths)-reported, len(paths))
	}
	return nil
}
