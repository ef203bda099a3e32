package heur

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

const (
	// jumpSample is how many improving moves are compared at each step.
	jumpSample = 25
	// jumpBatch is how much work passes between looks at the limits.
	jumpBatch = 1 << 10
)

// jumper is the state of feasibility jump (Luteberget and Sartor), a local
// search that needs no LP. It minimises the weighted sum of row violations one
// column at a time, and at a local minimum raises the weights of violated rows.
type jumper struct {
	*workspace
	x, lower, upper []float64
	target, gain    []float64 // per column: its jump value, the best other one, and what moving there saves
	weight, unit    []float64 // per row: its weight, and the step by which that rises
	good            indexSet  // columns with a positive gain
	kinks           []kink
	work            int64 // not yet charged
}

// kink is a value of a column at which the slope of the weighted violation rises.
type kink struct{ at, rise float64 }

// jump starts from the rounded LP solution or, before there is one, from the point nearest zero.
func (w *workspace) jump(limit int64) {
	x := w.point
	if clear(x); w.haveLP {
		copy(x, w.s.X())
		for _, j := range w.integers {
			x[j] = math.Floor(x[j] + w.roundingThreshold())
		}
	}
	n, m := len(x), len(w.activity)
	memory := make([]float64, 2*n+2*m)
	f := jumper{workspace: w, x: x, target: memory[:n], gain: memory[n : 2*n], weight: memory[2*n : 2*n+m], unit: memory[2*n+m:]}
	f.lower, f.upper = w.s.GlobalBounds()
	for j := range x {
		x[j] = clamp(x[j], f.lower[j], f.upper[j])
	}
	w.computeActivity(x)
	if w.findViolated(); w.s.Stopped() {
		return
	}
	for i := range m {
		_, value := w.p.Rows.Row(i)
		largest := tol.Epsilon
		for _, a := range value {
			largest = max(largest, math.Abs(a))
		}
		f.weight[i], f.unit[i] = 1/largest, 1/largest
	}
	f.good.reset(n)
	for j := 0; j < n && len(w.violated.members) > 0; j++ {
		if f.aim(int32(j)); f.spent(limit) {
			return
		}
	}
	for len(w.violated.members) > 0 {
		if f.spent(limit) {
			return
		}
		if len(f.good.members) > 0 {
			f.take(f.choose())
		} else {
			f.raiseWeights()
		}
	}
	w.s.Charge(f.work)
	w.offerIfBetter(x)
}

func (f *jumper) spent(limit int64) bool {
	if f.work++; f.work < jumpBatch {
		return false
	}
	f.s.Charge(f.work)
	f.work = 0
	return f.exhausted(limit)
}

// choose returns the best of a sample of the improving columns; the cheaper wins a tie.
func (f *jumper) choose() int32 {
	good := f.good.members
	from := f.rng.IntN(len(good))
	best := good[from]
	for k := 1; k < min(len(good), jumpSample); k++ {
		j := good[(from+k)%len(good)]
		if f.gain[j] > f.gain[best] || f.gain[j] == f.gain[best] && f.price(j) < f.price(best) {
			best = j
		}
	}
	f.work += jumpSample
	return best
}

func (f *jumper) price(j int32) float64 { return f.p.Cost[j] * (f.target[j] - f.x[j]) }

// take moves column j to its jump value and updates its neighbours' gains.
// Their jump values stay as they are.
func (f *jumper) take(j int32) {
	delta := f.target[j] - f.x[j]
	rows, coefficient := f.cols.Row(int(j))
	for r, i := range rows {
		before, after := f.activity[i], f.activity[i]+coefficient[r]*delta
		change := f.violation(i, after) - f.violation(i, before)
		index, value := f.p.Rows.Row(int(i))
		for k, other := range index {
			shift := value[k] * (f.target[other] - f.x[other])
			if d := change - f.violation(i, after+shift) + f.violation(i, before+shift); d != 0 {
				f.setGain(other, f.gain[other]+f.weight[i]*d)
			}
		}
		f.work += int64(3 * len(index))
	}
	f.move(f.x, j, f.target[j])
	f.aim(j)
}

// raiseWeights makes the violated rows count for more, and renews the jump
// value of one of their columns, which may have gone stale.
func (f *jumper) raiseWeights() {
	for _, i := range f.violated.members {
		f.weight[i] += f.unit[i]
		now := f.violation(i, f.activity[i])
		index, value := f.p.Rows.Row(int(i))
		for k, j := range index {
			then := f.violation(i, f.activity[i]+value[k]*(f.target[j]-f.x[j]))
			f.setGain(j, f.gain[j]+f.unit[i]*(now-then))
		}
		f.work += int64(3 * len(index))
	}
	if index, _ := f.p.Rows.Row(int(f.violated.members[f.rng.IntN(len(f.violated.members))])); len(index) > 0 {
		f.aim(index[f.rng.IntN(len(index))])
	}
}

func (f *jumper) setGain(j int32, gain float64) {
	f.gain[j] = gain
	f.good.put(j, gain > tol.Epsilon)
}

// aim computes column j's jump value and gain afresh.
func (f *jumper) aim(j int32) {
	if f.p.Kinds[j] == model.Integer && f.upper[j]-f.lower[j] <= 1 {
		f.target[j] = f.lower[j] + f.upper[j] - f.x[j]
	} else {
		f.target[j] = f.bestValue(j)
	}
	gain, delta := 0.0, f.target[j]-f.x[j]
	rows, value := f.cols.Row(int(j))
	for k, i := range rows {
		gain += f.weight[i] * (f.violation(i, f.activity[i]) - f.violation(i, f.activity[i]+value[k]*delta))
	}
	f.setGain(j, gain)
	f.work += int64(3 * len(rows))
}

// bestValue minimises the weighted violation, which is convex and piecewise
// linear in column j, over the column's values other than the present one.
func (f *jumper) bestValue(j int32) float64 {
	integer := f.p.Kinds[j] == model.Integer
	slope := 0.0 // left of all kinks
	f.kinks = f.kinks[:0]
	rows, value := f.cols.Row(int(j))
	for k, i := range rows {
		from := f.x[j] + (f.p.RowLower[i]-f.activity[i])/value[k]
		to := f.x[j] + (f.p.RowUpper[i]-f.activity[i])/value[k]
		if value[k] < 0 {
			from, to = to, from
		}
		if integer {
			from, to = roundAlong(from, 1), roundAlong(to, -1)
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
