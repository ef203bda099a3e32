package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/pprof"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/model/modelfile"
	"github.com/fathom-mip/fathom/solver"
)

// Solve is the flags of a solve command.
type Solve struct {
	JSON, Quiet bool
	Solution    string

	threads                               int
	timeLimit                             time.Duration
	nodeLimit, workLimit                  int64
	memoryLimit                           size
	absoluteGap, target, tolerance        float64
	gap, kappa                            float64
	seed                                  uint64
	relax, maximize, explain, duals, show bool
	lpMethod                              string
	setting, start, debug, profile        string
	without                               []string
	questions
}

// Register adds the flags to a command.
func (s *Solve) Register(cmd *cobra.Command) {
	f := cmd.Flags()
	f.SortFlags = false
	f.BoolVar(&s.JSON, "json", false, "print the result as one JSON object")
	f.StringVarP(&s.Solution, "solution", "o", "", "write the best solution to `file`, in MIPLIB's format")
	f.BoolVar(&s.show, "values", false, "report the value of every column that is not zero")
	f.BoolVar(&s.duals, "duals", false, "report duals, slacks and reduced costs; for a MIP, with its integers fixed")
	f.BoolVar(&s.explain, "explain", false, "if the model is infeasible, find rows and bounds that conflict")
	s.register(f)
	f.BoolVarP(&s.Quiet, "quiet", "q", false, "print no progress")
	DurationVar(f, &s.timeLimit, "time-limit", 0, "stop after this long, reading included, as in 90 or 1m30s")
	f.Int64Var(&s.nodeLimit, "node-limit", 0, "stop after `n` nodes")
	f.Int64Var(&s.workLimit, "work-limit", 0, "stop after `n` units of work, at the same point on every run")
	f.Var(&s.memoryLimit, "memory-limit", "the memory that the solve may take beside the model, as in 2GiB")
	f.Float64Var(&s.gap, "gap", solver.DefaultGap, "the relative gap at which a solution counts as optimal")
	f.Float64Var(&s.absoluteGap, "absolute-gap", 0, "the absolute gap at which a solution counts as optimal")
	f.Float64Var(&s.target, "target", 0, "stop at a solution whose objective is at least as good as this `value`")
	f.Float64Var(&s.tolerance, "feasibility-tolerance", 0, "break no row or bound by more than this `amount`, from 1e-12 to 1e-6")
	f.IntVar(&s.threads, "threads", runtime.GOMAXPROCS(0), "search on `n` threads")
	f.Uint64Var(&s.seed, "seed", 1, "the seed of all random choices")
	f.BoolVar(&s.relax, "relax", false, "solve the linear relaxation")
	f.StringVar(&s.lpMethod, "lp-method", string(solver.AutomaticMethod), "the `method` for an LP or the root of a MIP: auto, simplex or interior-point")
	f.BoolVar(&s.maximize, "maximize", false, "maximise, whatever sense the file gives")
	f.StringVar(&s.start, "start", "", "start from the solution in `file`, which may be partial or infeasible")
	f.StringVar(&s.setting, "setting", "", "use the diving configuration of this `name`: "+strings.Join(heur.Settings(), ", "))
	f.Float64Var(&s.kappa, "kappa", 0.75, "the weight of conflict locks in conflict diving, from 0 to 1")
	f.StringSliceVar(&s.without, "without", nil, "switch off these `parts` of the solver; an unknown name lists them")
	f.StringVar(&s.debug, "debug-solution", "", "name the first step that excludes the optimal solution in `file`")
	f.StringVar(&s.profile, "cpuprofile", "", "write a CPU profile to `file`")
	for flag, names := range map[string]func() []string{"setting": heur.Settings, "without": solver.PartNames} {
		_ = cmd.RegisterFlagCompletionFunc(flag, func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return names(), cobra.ShellCompDirectiveNoFileComp
		}) // It fails only for a flag that does not exist.
	}
}

// Run solves the model at path, writes the solution and prints the report.
func (s *Solve) Run(cmd *cobra.Command, path string, extra ...solver.Option) (err error) {
	if s.profile != "" {
		stop, startErr := startProfile(s.profile, path)
		if startErr != nil {
			return startErr
		}
		defer func() { err = errors.Join(err, stop()) }()
	}
	s.outliveReaders()
	ctx, stop := Interruptible(cmd.Context())
	defer stop()
	report, err := s.Solve(ctx, cmd, path, extra...)
	if report == nil {
		return err
	}
	return errors.Join(err, s.afterPrinting(cmd, report, s.print(cmd, report)))
}

func (s *Solve) print(cmd *cobra.Command, report *Report) error {
	switch {
	case s.JSON:
		return report.writeJSON(cmd.OutOrStdout())
	case s.Solution == StandardStream:
		return report.writeText(cmd.ErrOrStderr())
	}
	return report.writeText(cmd.OutOrStdout())
}

// PrintLine prints a report on one line, as one of many.
func (s *Solve) PrintLine(cmd *cobra.Command, report *Report) error {
	if s.JSON {
		return s.afterPrinting(cmd, report, report.writeJSON(cmd.OutOrStdout()))
	}
	objective := "-"
	if report.Objective != nil {
		objective = number(*report.Objective, resultDigits)
	}
	_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s\t%v\t%s\t%s\n", report.File, report.Status, objective, seconds(report.Seconds))
	return s.afterPrinting(cmd, report, err)
}

// Solve solves the model at path and writes the solution. There is a report
// along with the error if only the writing failed.
func (s *Solve) Solve(ctx context.Context, cmd *cobra.Command, path string, extra ...solver.Option) (*Report, error) {
	began := time.Now()
	if err := errors.Join(s.checkOutput(path), s.check(path)); err != nil {
		return nil, err
	}
	if cmd.Flags().Changed("time-limit") {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, began.Add(s.timeLimit))
		defer cancel()
	}
	report := &Report{File: path, began: began}
	p, warnings, err := ReadModel(ctx, cmd, path, s.maximize)
	if err != nil {
		return report.cutShort(err)
	}
	report.describe(p, warnings)
	options, err := s.options(ctx, cmd, p)
	if err != nil {
		return report.cutShort(err)
	}
	var stems solver.Report
	asked, err := s.questions.options(p, &stems)
	if err != nil {
		return nil, err
	}
	if !s.Quiet {
		table := &progressTable{w: cmd.ErrOrStderr(), delay: time.Since(began)}
		Printf(table.w, "%s\n", report.heading())
		options = append(options, solver.WithProgress(table.row))
	}
	options = append(options, extra...)
	limit := int64(s.memoryLimit)
	if len(extra) > 0 {
		limit = 0 // The search runs elsewhere, and this process may hold other models.
	}
	guarded, outgrown := guardMemory(ctx, limit)
	result, err := solver.Solve(guarded, p, append(asked, options...)...)
	if outgrown() && result != nil && result.Status == solver.Interrupted {
		result.Status = solver.MemoryLimit
	}
	if result == nil {
		return nil, err
	}
	for _, warning := range result.Warnings {
		Printf(cmd.ErrOrStderr(), "warning: %s\n", warning)
	}
	report.conclude(p, result, err)
	report.list(p, result, s.show, s.duals)
	err = errors.Join(s.writeSolution(cmd, p, result), s.answer(ctx, report, p, result, &stems, options))
	report.Seconds = time.Since(began).Seconds()
	return report, err
}

func (s *Solve) checkOutput(modelPath string) error {
	switch {
	case s.Solution == StandardStream && s.JSON:
		return errors.New("--json and --solution - both want standard output; use --json --values")
	case s.Solution == "" || s.Solution == StandardStream:
		return nil
	}
	return checkOutput(s.Solution, modelPath)
}

func checkOutput(path, modelPath string) error {
	output, outputErr := os.Stat(path)
	if input, err := os.Stat(modelPath); err == nil && outputErr == nil && os.SameFile(input, output) {
		return fmt.Errorf("cannot write %s: it is the model", path)
	}
	return modelfile.CheckOutput(path)
}

func (s *Solve) options(ctx context.Context, cmd *cobra.Command, p *model.Problem) ([]solver.Option, error) {
	options := []solver.Option{
		solver.WithGap(s.gap), solver.WithAbsoluteGap(s.absoluteGap), solver.WithSeed(s.seed), solver.WithThreads(s.threads), solver.WithExplanation(s.explain),
		solver.WithNodeLimit(s.nodeLimit), solver.WithWorkLimit(s.workLimit), solver.WithMemoryLimit(int64(s.memoryLimit)),
		solver.WithSetting(s.setting), solver.WithLPMethod(solver.LPMethod(s.lpMethod)), solver.Without(s.without...),
	}
	if s.relax {
		options = append(options, solver.WithRelaxation())
	}
	if s.duals {
		options = append(options, solver.WithDuals())
	}
	if cmd.Flags().Changed("target") {
		options = append(options, solver.WithTarget(s.target))
	}
	if cmd.Flags().Changed("feasibility-tolerance") {
		options = append(options, solver.WithFeasibilityTolerance(s.tolerance))
	}
	if cmd.Flags().Changed("kappa") {
		options = append(options, solver.WithKappa(s.kappa))
	}
	if s.start != "" {
		start, err := modelfile.ReadSolution(ctx, s.start, p)
		if err != nil {
			return nil, err
		}
		// A whole solution that leaves out its zeros needs no completing.
		if broken, err := solver.Check(p, start.Filled()); err == nil && len(broken) == 0 {
			start.X = start.Filled()
		}
		options = append(options, solver.WithStart(start.X))
	}
	if s.debug != "" {
		known, err := modelfile.ReadSolution(ctx, s.debug, p)
		if err != nil {
			return nil, err
		}
		options = append(options, solver.WithDebugSolution(known.Filled()))
	}
	return options, nil
}

func startProfile(path, modelPath string) (stop func() error, err error) {
	if err := checkOutput(path, modelPath); err != nil {
		return nil, err
	}
	f, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	if err := pprof.StartCPUProfile(f); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return func() error {
		pprof.StopCPUProfile()
		return f.Close()
	}, nil
}
