package jump

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/activity"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

const (
	// jumpSample is how many improving moves are compared at each step.
	jumpSample = 25
	// sortWork is the work of sorting, per element.
	sortWork = 30
)

// jumper minimises the weighted sum of row violations and the objective, one
// column at a time. At a local minimum it raises the weights of the violated
// rows or, if there are none, that of the objective.
type jumper struct {
	p                    *problem.Presolved
	rng                  *rand.Rand
	rows                 *activity.Rows
	x, lower, upper      []float64
	value                float64   // of x, without the constant
	target, gain         []float64 // per column: its jump value, the best other one, and the violation that moving there saves
	weight, unit         []float64 // per row: its weight, and the step by which that rises
	costWeight, costUnit float64
	good                 activity.Set // columns whose move lowers the sum
	moved                activity.Set // columns that have moved since the caller last emptied it
	aimed                int          // columns that have a jump value
	kinks                []kink
	work                 int64
}

// kink is a value of a column at which the slope of the weighted violation rises.
type kink struct{ at, rise float64 }

func newJumper(p *problem.Presolved, rng *rand.Rand) *jumper {
	n, m := p.NumCols(), p.NumRows()
	f := &jumper{
		p: p, rng: rng, rows: activity.New(p.Problem, &p.Cols), x: make([]float64, n), target: make([]float64, n), gain: make([]float64, n),
		weight: make([]float64, m), unit: make([]float64, m),
	}
	for i := range m {
		_, value := p.Rows.Row(i)
		largest := tol.Epsilon
		for _, a := range value {
			largest = max(largest, math.Abs(a))
		}
		f.unit[i] = 1 / largest
	}
	costs, sum := 0.0, 0.0
	for _, c := range p.Cost {
		if c != 0 {
			costs, sum = costs+1, sum+math.Abs(c)
		}
	}
	if costs > 0 {
		f.costUnit = costs / sum / 4
	}
	return f
}

// restart starts afresh from x, which is the jumper's own, within the given bounds.
func (f *jumper) restart(lower, upper []float64) {
	f.lower, f.upper, f.value = append(f.lower[:0], lower...), append(f.upper[:0], upper...), 0
	for j, v := range f.x {
		f.x[j] = min(max(v, lower[j]), upper[j])
		f.value += f.p.Cost[j] * f.x[j]
	}
	f.work += f.rows.Load(f.x)
	copy(f.weight, f.unit)
	f.good.Reset(len(f.x))
	f.moved.Reset(len(f.x))
	f.costWeight, f.aimed = 0, 0
}

func (f *jumper) feasible() bool { return len(f.rows.Violated.Members) == 0 }

// step does a small piece of the search, and reports whether there can be more.
func (f *jumper) step() bool {
	f.work++
	switch {
	case f.aimed < len(f.x):
		f.aim(int32(f.aimed))
		f.aimed++
	case len(f.good.Members) > 0:
		f.take(f.choose())
	case !f.feasible():
		f.raiseWeights()
	case f.costUnit == 0:
		return false
	default:
		f.raiseCostWeight()
	}
	return true
}

func (f *jumper) raiseCostWeight() {
	f.costWeight += f.costUnit
	for j, c := range f.p.Cost {
		if c == 0 {
			continue
		}
		if f.upper[j]-f.lower[j] > 1 || f.p.Kinds[j] != model.Integer {
			f.aim(int32(j))
		} else {
			f.setGain(int32(j), f.gain[j])
		}
	}
	f.work += 2 * int64(len(f.x))
}

// choose returns the best of a sample of the improving columns; the cheaper wins a tie.
func (f *jumper) choose() int32 {
	good := f.good.Members
	from := f.rng.IntN(len(good))
	best := good[from]
	for k := 1; k < min(len(good), jumpSample); k++ {
		j := good[(from+k)%len(good)]
		if score, most := f.score(j), f.score(best); score > most || score == most && f.price(j) < f.price(best) {
			best = j
		}
	}
	f.work += jumpSample
	return best
}

func (f *jumper) score(j int32) float64 { return f.gain[j] - f.costWeight*f.price(j) }

func (f *jumper) price(j int32) float64 { return f.p.Cost[j] * (f.target[j] - f.x[j]) }

// take moves column j to its jump value and updates its neighbours' gains.
// Their jump values stay as they are.
func (f *jumper) take(j int32) {
	delta := f.target[j] - f.x[j]
	rows, coefficient := f.p.Cols.Row(int(j))
	for r, i := range rows {
		before, after := f.rows.Activity[i], f.rows.Activity[i]+coefficient[r]*delta
		change := f.rows.Violation(i, after) - f.rows.Violation(i, before)
		index, value := f.p.Rows.Row(int(i))
		for k, other := range index {
			shift := value[k] * (f.target[other] - f.x[other])
			if d := change - f.rows.Violation(i, after+shift) + f.rows.Violation(i, before+shift); d != 0 {
				f.setGain(other, f.gain[other]+f.weight[i]*d)
			}
		}
		f.work += int64(3 * len(index))
	}
	f.value += f.price(j)
	f.moved.Put(j, true)
	f.rows.Move(f.x, j, f.target[j])
	f.aim(j)
}

// raiseWeights makes the violated rows count for more, and renews the jump
// value of one of their columns, which may have gone stale.
func (f *jumper) raiseWeights() {
	for _, i := range f.rows.Violated.Members {
		f.weight[i] += f.unit[i]
		now := f.rows.Violation(i, f.rows.Activity[i])
		index, value := f.p.Rows.Row(int(i))
		for k, j := range index {
			then := f.rows.Violation(i, f.rows.Activity[i]+value[k]*(f.target[j]-f.x[j]))
			f.setGain(j, f.gain[j]+f.unit[i]*(now-then))
		}
		f.work += int64(3 * len(index))
	}
	if index, _ := f.p.Rows.Row(int(f.rows.Violated.Members[f.rng.IntN(len(f.rows.Violated.Members))])); len(index) > 0 {
		f.aim(index[f.rng.IntN(len(index))])
	}
}

func (f *jumper) setGain(j int32, gain float64) {
	f.gain[j] = gain
	f.good.Put(j, f.score(j) > tol.Epsilon)
}

// aim computes column j's jump value and gain afresh.
func (f *jumper) aim(j int32) {
	if f.p.Kinds[j] == model.Integer && f.upper[j]-f.lower[j] <= 1 {
		f.target[j] = f.lower[j] + f.upper[j] - f.x[j]
	} else {
		f.target[j] = f.bestValue(j)
	}
	gain, delta := 0.0, f.target[j]-f.x[j]
	rows, value := f.p.Cols.Row(int(j))
	for k, i := range rows {
		gain += f.weight[i] * (f.rows.Violation(i, f.rows.Activity[i]) - f.rows.Violation(i, f.rows.Activity[i]+value[k]*delta))
	}
	f.setGain(j, gain)
	f.work += int64(3 * len(rows))
}

// bestValue minimises the weighted violation, which is convex and piecewise
// linear in column j, over the column's values other than the present one.
func (f *jumper) bestValue(j int32) float64 {
	integer := f.p.Kinds[j] == model.Integer
	slope := f.costWeight * f.p.Cost[j] // left of all kinks
	f.kinks = f.kinks[:0]
	rows, value := f.p.Cols.Row(int(j))
	for k, i := range rows {
		from := f.x[j] + (f.p.RowLower[i]-f.rows.Activity[i])/value[k]
		to := f.x[j] + (f.p.RowUpper[i]-f.rows.Activity[i])/value[k]
		if value[k] < 0 {
			from, to = to, from
		}
		if integer {
			from, to = activity.RoundAlong(from, 1), activity.RoundAlong(to, -1)
		}
		rise := f.weight[i] * math.Abs(value[k])
		if from > f.lower[j] {
			slope -= rise
			f.kinks = append(f.kinks, kink{min(from, f.upper[j]), rise})
		}
		if to < f.upper[j] {
			f.kinks = append(f.kinks, kink{max(to, f.lower[j]), rise})
		}
	}
	if slope > 0 || f.costWeight*f.p.Cost[j] < 0 { // The objective may carry the column to a bound.
		f.kinks = append(f.kinks, kink{at: f.lower[j]}, kink{at: f.upper[j]})
	}
	slices.SortFunc(f.kinks, func(a, b kink) int { return cmp.Compare(a.at, b.at) })
	f.work += int64(sortWork * len(rows))
	best := f.x[j]
	for _, k := range f.kinks {
		slope += k.rise
		if math.Abs(k.at-f.x[j]) <= tol.Epsilon || math.IsInf(k.at, 0) {
			continue
		}
		if best = k.at; slope >= -tol.Epsilon*k.rise {
			break
		}
	}
	return best
}
