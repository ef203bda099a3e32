// Package uniform tries the plans that a person would try first: every integer
// column as high as propagation allows, every one as low, and each at the end
// that fewer rows object to (Gamrath et al., "Structure-driven fix-and-propagate
// heuristics"). An LP sets the continuous columns. Opening every depot or closing
// every switch is seldom good, but often feasible where no rounding is.
package uniform

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/activity"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/shared"
)

// Name is that of the part.
const Name = "all-or-nothing"

const (
	// It waits until the tree has taken this many passes over the problem, and this much work.
	waitPasses, waitWork = 30, 2e7
	// An LP may take mostPasses while there is no solution, and otherwise share of the tree's work.
	mostPasses, share = 3000, 0.25
	// With a solution it runs only if the gap is this wide.
	wideGap = 0.5
	plans   = 3
)

type subsolver struct {
	*shared.View
	tries int
	sums  []float64 // of the plans so far
}

// New returns the subsolver.
func New(func(string) bool) portfolio.Follower { return &subsolver{} }

func (s *subsolver) Bind(v *shared.View) { s.View = v }

func (s *subsolver) Share() float64 {
	if s.tries == plans || len(s.Problem.Integers) == 0 || s.Store.OpenGap() < wideGap {
		return 0
	}
	return share
}

// Step tries the next plan, with an effort of its own choosing.
func (s *subsolver) Step(int64) {
	p, spent := s.Problem, s.Store.Pace.Used()
	if spent < max(waitPasses*p.Size(), waitWork) || s.Meter.Room() < 2*domain.Bytes(p) {
		return
	}
	x := s.assign(s.direction())
	s.tries++
	if x == nil || s.repeats(x) {
		return
	}
	if p.HasContinuous {
		effort := int64(share * float64(spent))
		if !s.Solved() {
			effort = max(effort, mostPasses*p.Size())
		}
		var status simplex.Status
		if x, status = s.Another(s.Meter.Sub(effort)).SeekFixed(x); status != simplex.Optimal {
			return
		}
	}
	s.Try(x, shared.LPSolution, Name)
}

// mostlyBinary reports whether high values are switches that are on, and not just large counts.
func (s *subsolver) mostlyBinary() bool {
	binaries := 0
	for _, j := range s.Problem.Integers {
		if s.Upper[j]-s.Lower[j] <= 1 {
			binaries++
		}
	}
	return 2*binaries > len(s.Problem.Integers)
}

// direction returns whether the next plan wants a column high.
func (s *subsolver) direction() func(j int32) bool {
	if s.tries == plans-1 {
		locks := activity.Locks(s.Problem.Problem)
		return func(j int32) bool { return locks[j][activity.Down] > locks[j][activity.Up] }
	}
	high := s.mostlyBinary() == (s.tries == 0)
	return func(int32) bool { return high }
}

// repeats reports whether a plan seems to be one that has been tried.
func (s *subsolver) repeats(x []float64) bool {
	sum := 0.0
	for k, j := range s.Problem.Integers {
		sum += float64(k+1) * x[j]
	}
	seen := slices.Contains(s.sums, sum)
	s.sums = append(s.sums, sum)
	return seen
}

// assign fixes the integer columns in turn, each at one end of its range or, if
// propagation refuses that, at the other. It returns nil if both are refused.
func (s *subsolver) assign(high func(int32) bool) []float64 {
	p := s.Problem
	d := domain.New(p.WithBounds(s.Lower, s.Upper).Problem, p.Integral, s.Meter)
	defer func() { s.Meter.Add(d.Work) }()
	fix := func(j int32, high bool) bool {
		v := d.Lower[j]
		if high {
			v = d.Upper[j]
		}
		if math.Abs(v) >= domain.Huge {
			v = min(max(0, d.Lower[j]), d.Upper[j])
		}
		d.Open()
		if d.Assume(domain.AtLeast(j, v)) && d.Assume(domain.AtMost(j, v)) && d.Propagate() {
			return true
		}
		d.Backtrack(d.Level() - 1)
		return false
	}
	if !d.Propagate() {
		return nil
	}
	for _, j := range p.Integers {
		if d.Work > mostPasses*p.Size()/10 || !d.Fixed(j) && !fix(j, high(j)) && !fix(j, !high(j)) {
			return nil
		}
	}
	return d.Lower
}
