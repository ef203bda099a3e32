package heur

import (
	"math"
	"slices"
)

const (
	// resolveShare is the number of bound changes, as a share of the columns,
	// after which a dive solves the LP again.
	resolveShare = 0.15
	// scoreWork is the work of describing and scoring one candidate.
	scoreWork = 11
	// heapWork is that of taking the best one.
	heapWork = 10
)

// diver is a dive rule with the switches of the paper's experiments.
type diver struct {
	Rule
	noConflicts, noSolutions bool
	// paced solves the LP at every step until it must hurry, and goes on as far as its progress deserves.
	paced bool
}

// step is a candidate with the rule's verdict on it.
type step struct {
	col       int32
	direction Direction
	tie       uint32
	value     float64
	score     float64
	distance  float64
}

func (a *step) before(b *step) bool {
	switch {
	case a.score != b.score:
		return a.score > b.score
	case a.distance != b.distance:
		return a.distance < b.distance
	}
	return a.tie < b.tie
}

// dive is the paper's Algorithm 1. From the node's LP solution it rounds one
// column after another, with propagation, until an LP solution is whole, both
// directions of a column fail, or the search's work reaches limit. It reports
// whether it came upon a solution, even one that it had to throw away.
func (w *workspace) dive(d *diver, limit int64) (found bool) {
	s := w.s
	s.Begin(!d.noConflicts)
	defer s.End()
	p := pace{start: s.Work(), effort: float64(limit - s.Work())}
	p.fractional = len(w.findFractional(s.X()))
	b := bulk{share: firstBulk}
	for len(w.fractional) > 0 && !w.exhausted(limit) {
		w.collectSteps(d)
		if d.paced && p.hurried(s.Work()) {
			if !w.descendInBulk(d, &b, limit) {
				break
			}
		} else if !w.descend(d, d.SolveEveryStep || d.paced, limit) {
			break
		}
		// Line 18, widened: an LP solution counts as soon as simple rounding completes it.
		fractional := w.findFractional(s.X())
		if d.paced {
			limit = p.limit(s.Work(), len(fractional))
		}
		if !w.roundSimply(s.X(), fractional) {
			continue
		}
		if d.noSolutions {
			found = true
		} else if !found || w.objective(w.point) < s.Cutoff() {
			found = w.offer(w.point) != Rejected || found
		}
		if s.LPObjective() >= s.Cutoff() {
			break
		}
	}
	return found
}

// descend is lines 5 to 16: it rounds candidates until an LP is due and solves
// that. It reports whether the dive goes on, from a new LP solution.
func (w *workspace) descend(d *diver, everyStep bool, limit int64) bool {
	s := w.s
	due := s.BoundChanges() + int(resolveShare*float64(w.p.NumCols()))
	var last step
	rounded, reversed := false, false
	for {
		next, ok := w.takeStep()
		if !ok {
			break
		}
		last, rounded = next, true
		w.running.PathLength++
		if reversed = !w.round(last, last.direction); reversed {
			if !w.reverse(last) {
				return false
			}
			w.scoreSteps(d) // the conflict has changed the conflict locks
		}
		if everyStep || s.BoundChanges() > due || w.exhausted(limit) {
			break
		}
	}
	if !rounded {
		return false
	}
	status := w.solveLP(limit)
	if status == LPInfeasible && !reversed && w.reverse(last) {
		status = w.solveLP(limit)
	}
	return status == LPOptimal
}

// round is lines 7 and 8. It reports whether propagation found no contradiction.
func (w *workspace) round(st step, d Direction) bool {
	lower, upper := w.s.Bounds()
	if d == Up {
		return w.s.Tighten(int(st.col), max(math.Ceil(st.value), lower[st.col]), upper[st.col])
	}
	return w.s.Tighten(int(st.col), lower[st.col], min(math.Floor(st.value), upper[st.col]))
}

// reverse is the one-level backtrack of lines 11 and 15.
func (w *workspace) reverse(st step) bool {
	w.s.Backtrack()
	return w.round(st, st.direction.opposite())
}

// collectSteps makes the fractional columns the candidate set (lines 2 and 16).
func (w *workspace) collectSteps(d *diver) {
	x := w.s.X()
	w.steps = w.steps[:0]
	for _, j := range w.fractional {
		w.steps = append(w.steps, step{col: j, value: x[j], tie: w.rng.Uint32()})
	}
	w.scoreSteps(d)
}

// scoreSteps is line 4. Scores last until the next LP solution or conflict,
// since little else can change them.
func (w *workspace) scoreSteps(d *diver) {
	s, c := w.s, &w.candidate
	lower, upper := s.Bounds()
	incumbent, root := s.Incumbent(), s.RootX()
	w.steps = slices.DeleteFunc(w.steps, func(st step) bool { return !st.open(lower, upper) })
	for k := range w.steps {
		st := &w.steps[k]
		j := int(st.col)
		*c = Candidate{
			Value: st.value, Lower: lower[j], Upper: upper[j], Cost: w.p.Cost[j],
			Incumbent: math.NaN(), Root: st.value,
			Nonzeros:   int(w.cols.Start[j+1] - w.cols.Start[j]),
			Locks:      [2]int{int(w.locks[j][Down]), int(w.locks[j][Up])},
			Pseudocost: [2]float64{s.Pseudocost(j, false), s.Pseudocost(j, true)},
		}
		c.ConflictLocks[Down], c.ConflictLocks[Up] = s.ConflictLocks(j)
		if incumbent != nil {
			c.Incumbent = incumbent[j]
		}
		if root != nil {
			c.Root = root[j]
		}
		st.direction = upIf(d.Round(c) != Down)
		st.score, st.distance = d.Score(c, st.direction), c.Distance(st.direction)
		if math.IsNaN(st.score) {
			st.score = math.Inf(-1)
		}
	}
	for k := len(w.steps)/2 - 1; k >= 0; k-- {
		w.siftDown(k)
	}
	s.Charge(scoreWork * int64(len(w.steps)))
}

// takeStep removes the best candidate and returns it (lines 5 and 6), passing
// over those that propagation has settled (line 9).
func (w *workspace) takeStep() (step, bool) {
	lower, upper := w.s.Bounds()
	for len(w.steps) > 0 {
		best, last := w.steps[0], len(w.steps)-1
		w.steps[0], w.steps = w.steps[last], w.steps[:last]
		w.siftDown(0)
		if w.s.Charge(heapWork); best.open(lower, upper) {
			return best, true
		}
	}
	return step{}, false
}

func (a *step) open(lower, upper []float64) bool {
	return lower[a.col] < a.value && a.value < upper[a.col]
}

// siftDown restores the heap of steps below position k.
func (w *workspace) siftDown(k int) {
	for heap, child := w.steps, 2*k+1; child < len(heap); k, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].before(&heap[child]) {
			child++
		}
		if !heap[child].before(&heap[k]) {
			return
		}
		heap[k], heap[child] = heap[child], heap[k]
	}
}
