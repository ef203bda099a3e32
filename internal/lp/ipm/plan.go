package ipm

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/linalg/order"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const (
	// usualIterations is what a large problem is expected to take.
	usualIterations = 25
	// usualPasses counts the passes over the problem in those and in crossover, as passWork does.
	usualPasses = 300
	// solvesPerIteration counts the predictor, the correctors and refinement.
	solvesPerIteration = 5
	// dissectionWork is about what nested dissection takes for each edge and node.
	dissectionWork = 150
	// smallSystem is the number of rows up to which the normal equations, which are the more accurate, are tried first.
	smallSystem = 500
	// mostBytes is the memory that a solve may take even without a limit.
	mostBytes = min(16<<30, math.MaxInt/2)
)

// layout is a way to solve the Newton system. Variables that Q couples to no
// other can be eliminated beforehand, each leaving a clique of its rows: with
// all of them gone what is left are the normal equations, and with none the
// augmented system.
type layout struct {
	// kept lists the variables that stay. They are the graph's nodes after the rows.
	kept     []int32
	graph    *order.Graph
	ordering *order.Ordering
	assembly float64 // products in the cliques
}

// work estimates an iteration's factorisation and solves.
func (l *layout) work() (factor, solve float64) {
	o := l.ordering
	return 1.5*l.assembly + o.Products/14 + 3*o.Entries + 20*float64(len(o.Node)), 0.8*o.Entries + 8*float64(len(o.Node))
}

func (l *layout) iterationWork() float64 {
	factor, solve := l.work()
	return factor + solvesPerIteration*solve
}

// newLayout eliminates beforehand the variables with at most so many entries.
// It returns nil if it is stopped.
func newLayout(f *form, longest int, meter *work.Meter) *layout {
	l, node := &layout{}, make([]int32, f.n)
	for j := range f.n {
		if count := int(f.cols.Start[j+1] - f.cols.Start[j]); count > longest || f.coupling.Start[j+1] > f.coupling.Start[j] {
			node[j], l.kept = int32(f.m+len(l.kept)), append(l.kept, int32(j))
		} else {
			node[j], l.assembly = -1, l.assembly+float64(count)*float64(count)/2
		}
	}
	g := &order.Graph{Start: make([]int32, 1, f.m+len(l.kept)+1), Adjacent: make([]int32, 0, 2*len(f.rows.Index))}
	seen := slices.Repeat([]int32{-1}, f.m)
	for i := range int32(f.m) {
		index, _ := f.rows.Row(int(i))
		seen[i] = i
		for _, j := range index {
			if node[j] >= 0 {
				g.Adjacent = append(g.Adjacent, node[j])
				continue
			}
			for _, k := range f.cols.Index[f.cols.Start[j]:f.cols.Start[j+1]] {
				if seen[k] != i {
					seen[k], g.Adjacent = i, append(g.Adjacent, k)
				}
			}
		}
		if g.Start = append(g.Start, int32(len(g.Adjacent))); i%256 == 0 && meter.Stopped() {
			return nil
		}
	}
	for _, j := range l.kept {
		rows, _ := f.cols.Row(int(j))
		g.Adjacent = append(g.Adjacent, rows...)
		coupled, _ := f.coupling.Row(int(j))
		for _, k := range coupled {
			g.Adjacent = append(g.Adjacent, node[k])
		}
		g.Start = append(g.Start, int32(len(g.Adjacent)))
	}
	meter.Add(int64(4*l.assembly) + int64(2*len(g.Adjacent)))
	if l.graph, l.ordering = g, order.MinimumDegree(g, meter); l.ordering == nil {
		return nil
	}
	return l
}

// denseLength returns the number of entries above which a column counts as
// dense: its clique would cost more than a row of its own in the factors.
func denseLength(f *form) int {
	lengths := make([]int, f.m+2)
	for j := range f.n {
		lengths[f.cols.Start[j+1]-f.cols.Start[j]]++
	}
	budget := 30*float64(len(f.cols.Index)) + 1e5
	longest := int(max(40, 10*float64(len(f.cols.Index))/float64(max(f.n, 1))))
	for length, count := range lengths {
		if budget -= float64(count) * float64(length) * float64(length) / 2; budget < 0 || length > longest {
			return max(length-1, 1)
		}
	}
	return f.m
}

// lengthsToTry returns the arguments for newLayout, the likelier first. With
// more rows than columns the rows are better eliminated first, which only the
// augmented system allows.
func (f *form) lengthsToTry() (first, second int) {
	if first, second = denseLength(f), 1; f.m > f.structural && f.m > smallSystem {
		return second, first
	}
	return first, second
}

// Plan orders the problem greedily, and returns the work that Solve is then
// expected to take. That is infinite if the factors would not fit or it was stopped.
func (s *Solver) Plan() float64 {
	if s.layout == nil && s.fits(s.baseBytes()) {
		first, _ := s.lengthsToTry()
		s.layout = newLayout(s.form, first, s.Meter)
	}
	return s.expectedWork()
}

// Improve tries the other system and nested dissection, where the factors
// cost enough for that to pay, and returns the expected work as Plan does.
func (s *Solver) Improve() float64 {
	if s.Plan(); s.improved || s.layout == nil {
		return s.expectedWork()
	}
	s.improved = true
	if _, second := s.lengthsToTry(); s.layout.iterationWork() > 40*float64(s.passWork()) && s.eliminatesMore() {
		s.consider(newLayout(s.form, second, s.Meter))
	}
	g := s.layout.graph
	if usualIterations*s.layout.ordering.Products/14 > 8*dissectionWork*float64(len(g.Adjacent)+g.Len()) {
		other := *s.layout
		if other.ordering = order.Dissect(g, s.Meter); other.ordering != nil {
			s.consider(&other)
		}
	}
	return s.expectedWork()
}

// eliminatesMore reports whether the normal equations differ from the augmented system.
func (f *form) eliminatesMore() bool {
	for j := range f.structural {
		if f.cols.Start[j+1]-f.cols.Start[j] > 1 && f.coupling.Start[j+1] == f.coupling.Start[j] {
			return true
		}
	}
	return false
}

func (s *Solver) consider(other *layout) {
	if other != nil && other.iterationWork() < s.layout.iterationWork() {
		s.layout = other
	}
}

func (s *Solver) expectedWork() float64 {
	if s.layout == nil || !s.fits(s.bytes()) {
		return math.Inf(1)
	}
	return usualIterations*s.layout.iterationWork() + usualPasses*float64(s.passWork())
}

// LeastWork estimates the work for a problem whose factors are sparse. Less than that is not worth an ordering.
func LeastWork(p *model.Problem) float64 {
	return 2 * usualPasses * float64(3*p.NumNonzeros()+18*(p.NumRows()+p.NumCols()))
}

// passWork is the work of one direction outside the factors.
func (f *form) passWork() int64 {
	return int64(3*len(f.cols.Index) + len(f.coupling.Index) + 6*(f.n+f.m+len(f.bounds)))
}

// bytes estimates the memory of a solve, and baseBytes the part that is not the factors'.
func (s *Solver) bytes() float64 {
	return s.baseBytes() + 11*s.layout.ordering.Entries + 10*float64(len(s.layout.graph.Adjacent))
}

func (f *form) baseBytes() float64 {
	return 48*float64(len(f.cols.Index)) + 300*float64(f.n+f.m) + 110*float64(len(f.bounds))
}

func (s *Solver) fits(bytes float64) bool { return bytes <= float64(min(mostBytes, s.Meter.Room())) }
