package heur

import (
	"fmt"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/model"
)

// stage is a Search whose LP follows a script. It logs what a heuristic asks of it.
type stage struct {
	p            *model.Problem
	lower, upper []float64
	saved        [][2][]float64
	x, best      []float64
	// script holds the results of the coming LPs; nil is infeasible.
	script [][]float64
	// refused lists the log entries of bound changes that propagation refutes.
	refused []string
	log     []string
	learn   bool

	work, conflicts int64
}

// binaries returns a problem with the given costs and no rows.
func binaries(cost ...float64) *model.Problem {
	n := len(cost)
	return &model.Problem{
		Cost: cost, ColLower: make([]float64, n), ColUpper: slices.Repeat([]float64{1}, n),
		Kinds: slices.Repeat([]model.Kind{model.Integer}, n),
	}
}

func addRow(p *model.Problem, lower float64, dense []float64, upper float64) {
	var index []int32
	var value []float64
	for j, a := range dense {
		if a != 0 {
			index, value = append(index, int32(j)), append(value, a)
		}
	}
	p.Rows.Append(index, value)
	p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
}

func newStage(p *model.Problem, c Config, x ...float64) (*stage, *Scheduler) {
	s := &stage{p: p, lower: slices.Clone(p.ColLower), upper: slices.Clone(p.ColUpper), x: x}
	cols := p.Rows.Transpose(p.NumCols())
	return s, NewScheduler(p, &cols, s, c)
}

// only configures a setting with every heuristic off but the named ones.
func only(setting string, names ...string) Config {
	return Config{Setting: setting, Off: func(name string) bool { return !slices.Contains(names, name) }}
}

func (s *stage) value(x []float64) float64 { return verify.New(s.p).Objective(x) }

func (s *stage) fail() {
	if s.learn {
		s.conflicts++
	}
}

func (s *stage) Tighten(col int, lower, upper float64) bool {
	s.saved = append(s.saved, [2][]float64{slices.Clone(s.lower), slices.Clone(s.upper)})
	s.lower[col], s.upper[col] = lower, upper
	entry := fmt.Sprintf("x%d in [%g,%g]", col, lower, upper)
	s.log = append(s.log, entry)
	if slices.Contains(s.refused, entry) {
		s.fail()
		return false
	}
	return true
}

func (s *stage) Backtrack() {
	s.log = append(s.log, "back")
	s.undo()
}

func (s *stage) undo() {
	last := len(s.saved) - 1
	copy(s.lower, s.saved[last][0])
	copy(s.upper, s.saved[last][1])
	s.saved = s.saved[:last]
}

func (s *stage) End() {
	for len(s.saved) > 0 {
		s.undo()
	}
}

func (s *stage) SolveLP(int) LPStatus {
	s.log = append(s.log, "LP")
	if len(s.script) == 0 {
		return LPAborted
	}
	x := s.script[0]
	if s.script = s.script[1:]; x == nil {
		s.fail()
		return LPInfeasible
	}
	s.x = x
	return LPOptimal
}

func (s *stage) Offer(x []float64) Verdict {
	switch {
	case verify.New(s.p).Check(x) != nil:
		return Rejected
	case s.value(x) >= s.Cutoff():
		return Feasible
	}
	s.best = slices.Clone(x)
	return Improving
}

func (s *stage) Cutoff() float64 {
	if s.best == nil {
		return math.Inf(1)
	}
	return s.value(s.best)
}

func (s *stage) SolveSubMIP(_, _ []float64, _, _ int64) ([]float64, bool) { return nil, false }

func (s *stage) Bounds() (lower, upper []float64)       { return s.lower, s.upper }
func (s *stage) GlobalBounds() (lower, upper []float64) { return s.p.ColLower, s.p.ColUpper }
func (s *stage) X() []float64                           { return s.x }
func (s *stage) LPObjective() float64                   { return s.value(s.x) }
func (s *stage) ReducedCosts() []float64                { return make([]float64, len(s.x)) }
func (s *stage) RootX() []float64                       { return nil }
func (s *stage) Begin(learn bool)                       { s.learn = learn }
func (s *stage) BoundChanges() int                      { return len(s.saved) }
func (s *stage) Establish(int, float64, float64)        {}
func (s *stage) Conclude()                              {}
func (s *stage) SetCosts([]float64)                     {}
func (s *stage) Incumbent() []float64                   { return s.best }
func (s *stage) Pseudocost(int, bool) float64           { return 1 }
func (s *stage) ConflictLocks(int) (down, up int)       { return 0, 0 }
func (s *stage) Conflicts() int64                       { return s.conflicts }
func (s *stage) LPIterations() int64                    { return 0 }
func (s *stage) Work() int64                            { return s.work }
func (s *stage) Charge(work int64)                      { s.work += work }
func (s *stage) Stopped() bool                          { return false }
