// Fathom-bench times Fathom, and the other solvers that it finds, on a folder of models.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fathom-mip/fathom/cmd/internal/bench"
	"github.com/fathom-mip/fathom/cmd/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := newCommand().ExecuteContext(ctx)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "fathom-bench:", err)
		os.Exit(cli.ExitStatus(err))
	}
}

type options struct {
	bench.Terms
	shift        time.Duration
	fathom, args string
	peers        []string
}

func newCommand() *cobra.Command {
	var o options
	cmd := cli.NewRoot("fathom-bench FOLDER", "Time Fathom and its peers on a folder of models")
	cmd.Long = `Fathom-bench runs fathom, and those of highs, scip and cbc that are on PATH, on
each MPS and LP file in a folder, one process at a time and on one thread. It
prints each run, then each solver's solved count and the shifted geometric mean
of its whole-process times. The exit status is 2 if two solvers contradict each other.`
	cmd.Args = cli.Arguments(1)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if o.Limit <= 0 || o.shift < 0 || !(o.Gap >= 0) {
			return errors.New("--time-limit must be positive, and --shift and --gap must not be negative")
		}
		solvers, err := o.solvers(cmd.Flags().Changed("peers"))
		if err != nil {
			return err
		}
		return o.compare(cmd.Context(), cmd.OutOrStdout(), args[0], solvers)
	}
	flags := cmd.Flags()
	cli.DurationVar(flags, &o.Limit, "time-limit", 30*time.Second, "the limit for each run; an unsolved run counts as this")
	cli.DurationVar(flags, &o.shift, "shift", time.Second, "the shift of the geometric mean")
	flags.Float64Var(&o.Gap, "gap", 1e-4, "the relative gap at which every solver may stop")
	flags.StringVar(&o.fathom, "fathom", "", "the fathom `program` (default: the one beside this program, or on PATH)")
	flags.StringVar(&o.args, "args", "", "more `flags` for fathom solve, as in --args='--seed 2'")
	flags.StringSliceVar(&o.peers, "peers", nil, "the `names` of the peers to run, or \"\" for none (default: all on PATH)")
	return cmd
}

// find returns a program's absolute path, since each run has a working directory of its own.
func find(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

func (o *options) solvers(peersChosen bool) ([]bench.Solver, error) {
	if o.fathom == "" {
		o.fathom = "fathom"
		if self, err := os.Executable(); err == nil {
			if beside, err := find(filepath.Join(filepath.Dir(self), "fathom")); err == nil {
				o.fathom = beside
			}
		}
	}
	program, err := find(o.fathom)
	if err != nil {
		return nil, fmt.Errorf("%w; build ./cmd/fathom, and name it with --fathom", err)
	}
	solvers, peers := []bench.Solver{bench.Fathom(program, strings.Fields(o.args))}, bench.Peers()
	for _, name := range o.peers {
		if !slices.ContainsFunc(peers, func(s bench.Solver) bool { return s.Name == name }) {
			return nil, fmt.Errorf("unknown peer %q: choose from highs, scip and cbc", name)
		}
	}
	for _, peer := range peers {
		if peersChosen && !slices.Contains(o.peers, peer.Name) {
			continue
		}
		if peer.Program, err = find(peer.Program); err == nil {
			solvers = append(solvers, peer)
		} else if peersChosen {
			return nil, err
		}
	}
	return solvers, nil
}

func (o *options) compare(ctx context.Context, w io.Writer, dir string, solvers []bench.Solver) error {
	models, err := bench.Models(dir)
	if err != nil {
		return err
	}
	bySolver := make([][]bench.Run, len(solvers))
	var disputed []string
	cli.Printf(w, "model\tsolver\tstatus\tobjective\tseconds\n")
	for _, path := range models {
		runs, err := bench.Measure(ctx, path, solvers, o.Terms)
		if err != nil {
			return err
		}
		for k, run := range runs {
			bySolver[k] = append(bySolver[k], run)
			objective := "-"
			if run.Objective != nil {
				objective = fmt.Sprintf("%.10g", *run.Objective)
			}
			cli.Printf(w, "%s\t%s\t%s\t%s\t%.3f\n", filepath.Base(path), solvers[k].Name, run.Status, objective, run.Time.Seconds())
			for l, other := range runs[:k] {
				if bench.Disagree(run.Answer, other.Answer, o.Gap) {
					disputed = append(disputed, fmt.Sprintf("%s and %s on %s", solvers[l].Name, solvers[k].Name, filepath.Base(path)))
				}
			}
		}
	}
	cli.Printf(w, "\n%-8s %9s %9s %14s\n", "solver", "solved", "mean s", "fathom/solver")
	_, own := bench.Score(bySolver[0], o.Limit, o.shift)
	for k, s := range solvers {
		solved, mean := bench.Score(bySolver[k], o.Limit, o.shift)
		cli.Printf(w, "%-8s %9s %9.3f %14.2f\n", s.Name, fmt.Sprintf("%d/%d", solved, len(models)), mean, own/mean)
	}
	if len(disputed) > 0 {
		return fmt.Errorf("%w: the answers differ between %s", cli.ErrRejected, strings.Join(disputed, "; "))
	}
	return nil
}
