package cdcl

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/mip/budget"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/shared"
)

// Name is that of the part.
const Name = "clause-search"

const (
	// The head start, in passes over the problem and at most. It has
	// feasibilityFactor times the passes when any solution ends the search.
	headStartPasses, mostHeadStart = 150, 3e7
	feasibilityFactor              = 10
	// batch is how much work passes between looks at the limits.
	batch = 1 << 18
	// It takes turns during the first LP once that has cost this much work.
	longLP = 3e7
)

// The share of the work depends on the prospects.
const (
	// provingShare applies while its clauses have at most goodGlue, and halves with each glueStep beyond.
	provingShare = 1.0
	goodGlue     = 7.0
	glueStep     = 2.0
	// provingWork is the work without a proof at which that share has halved.
	provingWork = 2e8
	// findingShare is added per unit of promise, and seekingShare while there is no solution.
	findingShare = 0.015
	seekingShare = 0.4
	// The share halves after patience assignments that only an LP refutes, since those teach next to nothing.
	patience = 5
)

// subsolver resumes a Solver from the LP solution or the incumbent, and passes
// on the bounds that it proves as well as solutions.
type subsolver struct {
	*shared.View
	rng     *rand.Rand
	promise budget.Promise
	solver  *Solver // made on first use
	charged int64   // of its work
	rows    int     // of the view's Rows that it has
	started bool    // it has had a turn, on this presolved problem or an earlier one
	early   bool    // the next turn is the head start
	// stuck is the LP solution during which a turn ended early, plus one. It waits for the next.
	stuck int64
	// refuted counts the assignments in a row that the LP of the continuous columns has ruled out.
	refuted int
}

// NewSubsolver returns the clause search as a subsolver.
func NewSubsolver(func(string) bool) portfolio.Follower { return &subsolver{promise: 1} }

func (s *subsolver) Bind(v *shared.View) {
	const stream = 0x6364636c // keeps these random numbers apart from others of the same seed
	if s.View, s.solver, s.charged, s.rows, s.stuck = v, nil, 0, 0, 0; s.rng == nil {
		s.rng = rand.New(rand.NewPCG(v.Seed, stream))
	}
}

func (s *subsolver) HeadStart() int64 {
	if s.early = !s.started && !s.Solved() && len(s.Problem.Integers) > 0; !s.early {
		return 0
	}
	passes := int64(headStartPasses)
	if !slices.ContainsFunc(s.Problem.Cost, func(c float64) bool { return c != 0 }) {
		passes *= feasibilityFactor
	}
	return min(passes*s.Problem.Size(), mostHeadStart)
}

func (s *subsolver) Share() float64 {
	if len(s.Problem.Integers) == 0 {
		return 0
	}
	share := findingShare * float64(s.promise)
	if !s.Solved() {
		share += seekingShare
	}
	if c := s.solver; c != nil && c.Conflicts() > 0 {
		share += provingShare * math.Exp2(-max(c.Glue()-goodGlue, 0)/glueStep) / (1 + float64(s.Meter.Used())/provingWork)
	}
	return share / (1 + float64(s.refuted)/patience)
}

func (s *subsolver) Step(effort int64) {
	if !s.early {
		if s.stuck > s.Relaxation.Serial || s.Relaxation.Serial == 0 && s.Store.Pace.Used() < longLP {
			return
		}
		effort = budget.Effort{}.Of(s.Store.Pace.Used(), s.Problem.Size())
	}
	s.early, s.started = false, true
	if s.solver == nil {
		if !s.Hold(2 * domain.Bytes(s.Problem)) { // with its trail and its clauses
			return
		}
		s.solver = New(s.Problem.Problem)
		for c := range cons.All[cons.Propagating](s.Problem.Constraints) {
			s.solver.domain.AddPropagator(c.NewPropagator(s.solver.domain))
		}
	}
	s.restrict()
	if x := s.Incumbent(); x != nil && s.rng.IntN(2) == 0 {
		s.solver.Guide(x)
	} else if s.Relaxation.Serial > 0 {
		s.solver.Guide(s.Relaxation.X)
	}
	before := s.Store.Best
	s.search(s.Meter.Used() + effort)
	s.promise = s.promise.After(s.Store.Best != before)
	for side, bound := range s.solver.domain.Global {
		j := domain.Side(side).Col()
		if s.solver.domain.Integer[j] && bound > []float64{s.Lower[j], -s.Upper[j]}[side&1] {
			s.Proven = append(s.Proven, domain.Literal{Side: domain.Side(side), Value: bound})
		}
	}
}

// restrict restarts the search with what the other subsolvers know.
func (s *subsolver) restrict() {
	s.solver.Restrict(s.Lower, s.Upper, s.Cutoff())
	for ; s.rows < len(s.Rows); s.rows++ {
		s.solver.domain.AddRange(s.Rows[s.rows])
	}
}

func (s *subsolver) search(limit int64) {
	for c := s.solver; s.Meter.Used() < limit && s.Meter.Poll(); {
		status := c.Search(min(batch, limit-s.Meter.Used()))
		s.Meter.Add(c.Work() - s.charged)
		switch s.charged = c.Work(); status {
		case Exhausted:
			s.Store.Prove(math.Inf(1), Name)
			return
		case Assigned:
			switch improved, refuted := s.complete(limit); {
			case improved, s.rows < len(s.Rows):
				s.restrict()
				s.refuted = 0
			case refuted:
				if c.Exclude(); s.Problem.HasContinuous {
					s.refuted++
				}
			default:
				s.stuck = s.Relaxation.Serial + 1
				return
			}
		}
	}
}

// complete seeks the best solution with the assigned integer values. It reports
// whether that is a new incumbent, or is proven to be none.
func (s *subsolver) complete(limit int64) (improved, refuted bool) {
	const nodes, passes = 500, 100
	p := s.Problem
	x, _ := s.solver.Bounds()
	if p.HasContinuous {
		lower, upper := slices.Clone(s.Lower), slices.Clone(s.Upper)
		for _, j := range p.Integers {
			lower[j], upper[j] = x[j], x[j]
		}
		result := s.SolveWithin(lower, upper, nodes, max(limit-s.Meter.Used(), 0)+passes*p.Size())
		if x = result.X; x == nil {
			return false, result.Complete()
		}
	} else if verify.Dot(p.Cost, x, 0) > s.Cutoff() {
		return false, true
	}
	verdict, _ := s.Try(x, shared.Guess, Name)
	return verdict == shared.Improving, false
}
