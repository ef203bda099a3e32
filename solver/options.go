package solver

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"time"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/model"
)

// DefaultGap is the relative gap at which a search stops unless WithGap sets another.
const DefaultGap = 1e-4

// maxThreads is far above any use, and keeps a slip from exhausting memory.
const maxThreads = 1024

// Option changes how a problem is solved. Where two disagree the later one
// counts, and one with a meaningless value makes Solve return an error.
// Callbacks run on the goroutine that called Solve.
type Option func(*settings) error

type settings struct {
	timeLimit                         time.Duration // negative if there is none
	elapsed                           time.Duration
	nodeLimit, workLimit, memoryLimit int64
	target                            *float64
	tolerance                         float64 // 0 for the usual
	gap, absoluteGap                  float64
	seed                              uint64
	threads, best                     int
	relax, duals, ranges, explain     bool

	start, debug []float64
	former       func(model.Label) model.Label
	previous     *Result
	onSolution   func(Solution) bool
	onProgress   func(Progress)
	logger       *slog.Logger
	heuristics   heur.Config
	off          []string
	backend      Backend
	reportTo     *Report
}

func newSettings(options []Option) (*settings, error) {
	s := &settings{timeLimit: -1, gap: DefaultGap, seed: 1, threads: 1, best: 1, explain: true}
	for _, option := range options {
		if option == nil {
			return nil, errors.New("solver: an option is nil")
		}
		if err := option(s); err != nil {
			return nil, fmt.Errorf("solver: %w", err)
		}
	}
	if err := s.heuristics.Validate(); err != nil {
		return nil, fmt.Errorf("solver: %w", err)
	}
	return s, nil
}

// checked returns an option that applies set if ok, and is the given complaint otherwise.
func checked[T any](ok bool, complaint string, value T, set func(*settings)) Option {
	return func(s *settings) error {
		if !ok {
			return fmt.Errorf("%s, not %v", complaint, value)
		}
		set(s)
		return nil
	}
}

func always(set func(*settings)) Option {
	return func(s *settings) error {
		set(s)
		return nil
	}
}

// WithTimeLimit ends the solve after d, as a deadline on the context would.
// A limit of zero has already passed.
func WithTimeLimit(d time.Duration) Option {
	return checked(d >= 0, "the time limit must be zero or more", d, func(s *settings) { s.timeLimit = d })
}

// WithElapsed says that d of the time limit is spent already, as on building the problem.
func WithElapsed(d time.Duration) Option {
	return checked(d >= 0, "the elapsed time must be zero or more", d, func(s *settings) { s.elapsed = d })
}

// TimeLimitOf returns the time limit that the options set, if they set one, so
// that work before the solve can honour it too.
func TimeLimitOf(options ...Option) (d time.Duration, ok bool) {
	s, err := newSettings(options)
	if err != nil || s.timeLimit < 0 {
		return 0, false
	}
	return s.timeLimit, true
}

// WithNodeLimit ends the search after n nodes. Zero is no limit.
func WithNodeLimit(n int64) Option {
	return checked(n >= 0, "the node limit must be zero or more", n, func(s *settings) { s.nodeLimit = n })
}

// WithWorkLimit ends the search once Stats.Work passes n. Unlike a time limit
// it gives the same answer on every run. Zero is no limit.
func WithWorkLimit(n int64) Option {
	return checked(n >= 0, "the work limit must be zero or more", n, func(s *settings) { s.workLimit = n })
}

// WithMemoryLimit bounds the bytes that a solve holds beside the problem itself.
// Near the limit it does without cuts, sub-MIPs and threads, and searches
// depth-first; at the limit it ends with the best solution so far. The count is an
// estimate, and leaves out garbage, which GOMEMLIMIT bounds. Zero is no limit.
func WithMemoryLimit(bytes int64) Option {
	return checked(bytes >= 0, "the memory limit must be zero or more", bytes, func(s *settings) { s.memoryLimit = bytes })
}

// WithGap sets the relative gap at which a solution counts as optimal; see Result.Gap.
func WithGap(gap float64) Option {
	ok := gap >= 0 && !math.IsInf(gap, 1)
	return checked(ok, "the gap must be a finite number, zero or more", gap, func(s *settings) { s.gap = gap })
}

// WithAbsoluteGap lets a solution count as optimal also if no other is better by more than gap. The default is 0.
func WithAbsoluteGap(gap float64) Option {
	ok := gap >= 0 && !math.IsInf(gap, 1)
	return checked(ok, "the absolute gap must be a finite number, zero or more", gap, func(s *settings) { s.absoluteGap = gap })
}

// WithTarget ends the search, as TargetReached, at a solution whose first objective is at least as good as this.
func WithTarget(objective float64) Option {
	return checked(!math.IsNaN(objective), "the target must be a number", objective, func(s *settings) { s.target = &objective })
}

// WithSeed sets the seed of all random choices. The default is 1.
func WithSeed(seed uint64) Option { return always(func(s *settings) { s.seed = seed }) }

// WithThreads searches on n goroutines. The default is 1.
func WithThreads(n int) Option {
	return checked(n >= 1 && n <= maxThreads, "the number of threads must be from 1 to 1024", n, func(s *settings) { s.threads = n })
}

// WithRelaxation solves the linear relaxation: every column is continuous, a
// semi-continuous one reaches to zero, and indicator rows, ordered sets and
// lazy rows are ignored.
func WithRelaxation() Option { return always(func(s *settings) { s.relax = true }) }

// WithDuals asks for Duals, ReducedCosts and Slacks of a problem with discrete
// choices: those of the linear program that is left when the choices are fixed
// as in the solution. A linear program gives them unasked.
func WithDuals() Option { return always(func(s *settings) { s.duals = true }) }

// WithExplanation says whether to search an infeasible problem for the
// requirements that conflict; see InfeasibleError. The default is true.
func WithExplanation(on bool) Option { return always(func(s *settings) { s.explain = on }) }

// WithStart offers a first solution. A NaN, or a missing tail, is a value left
// open. A start that is partial is completed and one that is infeasible is
// repaired, both with limited effort; Result.Start says how it went.
func WithStart(x []float64) Option {
	x = append([]float64{}, x...)
	return always(func(s *settings) { s.start = x })
}

// WithBest asks for the k best solutions that differ in some integer column
// that is not auxiliary. The best is the Result's own, and the rest are its
// Alternatives. Each costs about one more solve.
func WithBest(k int) Option {
	return checked(k >= 1, "the number of solutions must be one or more", k, func(s *settings) { s.best = k })
}

// WithSolutions calls receive with each improving solution, which it may keep.
// If it returns false the solve ends as Interrupted, with that solution.
func WithSolutions(receive func(Solution) bool) Option {
	return always(func(s *settings) { s.onSolution = receive })
}

// WithProgress calls report when the best solution improves, and at intervals.
func WithProgress(report func(Progress)) Option {
	return always(func(s *settings) { s.onProgress = report })
}

// WithLogger logs progress and the outcome at level Info, and warnings at level Warn.
func WithLogger(logger *slog.Logger) Option { return always(func(s *settings) { s.logger = logger }) }

// WithSetting picks one of [heur.Settings] in place of Fathom's own mix of heuristics.
func WithSetting(name string) Option {
	return always(func(s *settings) { s.heuristics.Setting = name })
}

// WithKappa sets the weight κ, from 0 to 1, of conflict locks in conflict diving.
func WithKappa(kappa float64) Option {
	return always(func(s *settings) { s.heuristics.Kappa, s.heuristics.KappaSet = kappa, true })
}

// WithDiveRule adds a diving heuristic. It may be given several times.
func WithDiveRule(rule heur.Rule) Option {
	return always(func(s *settings) { s.heuristics.Rules = append(s.heuristics.Rules, rule) })
}

// Without switches off parts of the solver, named as in PartNames. It may be given several times.
func Without(parts ...string) Option {
	parts = slices.Clone(parts)
	return always(func(s *settings) { s.off = append(s.off, parts...) })
}

// WithDebugSolution names an optimal solution. If a reduction, cut or conflict
// excludes it wrongly, Result.Excluded says which was first.
func WithDebugSolution(x []float64) Option {
	x = slices.Clone(x)
	return always(func(s *settings) { s.debug = x })
}
