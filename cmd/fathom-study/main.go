// Command fathom-study compares the settings of Fathom's diving heuristics on
// a set of models, and writes tables and figures. Run it with --help.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fathom-mip/fathom/cmd/internal/study"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := newCommand().ExecuteContext(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "fathom-study:", err)
		os.Exit(1)
	}
}

func newCommand() *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "fathom-study [FILE or FOLDER]...",
		Short: "Compare the settings of the diving heuristics",
		Long: `Solves each MPS or LP file under each setting and seed, and writes tables.md
and figures to the output folder. Results are appended to results.jsonl there,
so the same command resumes an interrupted study. Without files it studies a
few small models that it generates.

Settings: ` + strings.Join(study.Settings(), ", ") + `.
NAME@0.25 sets the weight κ of conflict locks.`,
		Args:              cobra.ArbitraryArgs,
		SilenceUsage:      true,
		SilenceErrors:     true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
		RunE: func(cmd *cobra.Command, paths []string) error {
			return o.run(cmd.Context(), paths, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	f := cmd.Flags()
	f.StringVarP(&o.out, "out", "o", "study", "folder for results, tables and figures")
	f.StringSliceVar(&o.settings, "settings", study.Settings(), "settings to compare")
	f.Lookup("settings").DefValue = "all"
	f.UintSliceVar(&o.seeds, "seeds", []uint{1, 2, 3, 4}, "seeds to solve with")
	f.DurationVar(&o.timeLimit, "time-limit", 10*time.Second, "limit for each solve")
	f.Float64Var(&o.workLimit, "work-limit", 0, "limit in work, which makes the study repeatable; groups, profiles and integrals then count work")
	f.IntVarP(&o.jobs, "jobs", "j", runtime.GOMAXPROCS(0), "solves at once")
	f.StringVar(&o.optima, "optima", "", "measure gaps against the known values in this .solu `file`, as well as the best found")
	f.BoolVar(&o.focus, "focus", false, "run the ablations only on the afterroot and affected instances, as the paper does")
	f.BoolVar(&o.cpuTime, "cpu-time", false, "report CPU time instead of clock time, for a busy machine")
	f.BoolVar(&o.reportOnly, "report-only", false, "solve nothing; report on the results so far")
	o.cluster.Register(f, "cluster", "solve on the workers of the NATS server at `URL`; set --jobs to their slots or more")
	cmd.AddCommand(&cobra.Command{Use: observeCommand, Hidden: true, Args: cobra.NoArgs, RunE: observe})
	return cmd
}

// observeCommand is the hidden command with which the program starts itself for each solve.
const observeCommand = "observe-one-job"

func observe(cmd *cobra.Command, _ []string) error {
	var job study.Job
	if err := json.NewDecoder(cmd.InOrStdin()).Decode(&job); err != nil {
		return fmt.Errorf("reading the job: %w", err)
	}
	o := study.Observe(cmd.Context(), job)
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	return json.NewEncoder(cmd.OutOrStdout()).Encode(o)
}
