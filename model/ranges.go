package model

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
)

// span is what is known of the values that a quantity can take.
type span struct {
	lower, upper float64
	whole        bool    // all values are whole multiples of step
	step         float64 // 0 if the only value is 0
	largest      float64 // of a sum, its largest coefficient in the matrix
}

var binarySpan = span{upper: 1, whole: true, step: 1}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// times is a·b, with 0·∞ = 0.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// count returns the number of values, which may be infinite.
func (s span) count() float64 {
	if !s.whole {
		return math.Inf(1)
	}
	return math.Floor((s.upper-s.lower)/max(s.step, 1)) + 1
}

// unit is the value of 1 in the column of a definition with this span. It
// keeps a duration in nanoseconds from spoiling the scale of its rows.
func (s span) unit() float64 {
	if s.whole && s.step > 1 {
		return s.step
	}
	return 1
}

// reach returns the end of the span that an inequality on the given side limits.
func (s span) reach(direction side) float64 {
	if direction == atMost {
		return s.upper
	}
	return s.lower
}

// admit makes the step divide v too.
func (s *span) admit(v float64, whole bool) {
	v = math.Abs(v)
	if s.whole = s.whole && whole && v == math.Trunc(v) && v < 1<<62; !s.whole || s.step == 1 {
		return
	}
	a, b := int64(v), int64(s.step)
	for b != 0 {
		a, b = b, a%b
	}
	s.step = float64(a)
}

// ranges does interval arithmetic on sums and definitions.
type ranges struct {
	b            *Builder
	lower, upper []float64 // of the user's columns; if nil, as declared
	definitions  spans
	bases        map[ref]interval // of canonical sums; if not nil, rows narrow definitions too
}

// of returns the span of s.
func (r *ranges) of(s Sum) span {
	r.update()
	return r.ofSum(s)
}

// update works out the definitions made since the last call. Each depends only on earlier ones.
func (r *ranges) update() {
	for d := r.definitions.len(); d < r.b.definitions.n; d++ {
		values := binarySpan
		if d >= r.b.retired || r.b.definitions.at(d).isLeaf() {
			values = r.ofDefinition(r.b.definitions.at(d))
		}
		r.definitions.push(values)
	}
}

func (r *ranges) ofSum(s Sum) span {
	total := span{lower: s.constant, upper: s.constant, whole: true}
	total.admit(s.constant, true)
	t := r.b.termsOf(s)
	for k, id := range t.index {
		a := t.value[k]
		if id+1 >= firstDefinition && r.definitions.isBinary(int(id+1-firstDefinition)) && finite(a) {
			if a < 0 {
				total.lower += a
			} else {
				total.upper += a
			}
			if total.admit(a, true); math.Abs(a) > total.largest {
				total.largest = math.Abs(a)
			}
			continue
		}
		part := r.ofRef(id + 1)
		low, high := times(a, part.lower), times(a, part.upper)
		if a < 0 {
			low, high = high, low
		}
		total.lower += low
		total.upper += high
		total.admit(a*part.step, part.whole)
		total.largest = max(total.largest, math.Abs(a)*part.unit())
	}
	if s.ref < 0 && r.bases != nil {
		r.narrowToBase(&total, s)
	}
	return total
}

func (r *ranges) ofRef(of ref) span {
	if of >= firstDefinition {
		return r.definitions.at(int(of - firstDefinition))
	}
	run := r.b.book.run(int(of - 1))
	if r.lower != nil {
		return span{lower: r.lower[of-1], upper: r.upper[of-1], whole: run.kind.Whole(), step: 1}
	}
	return run.span()
}

func (run *columnRun) span() span {
	s := span{lower: run.lower, upper: run.upper, whole: run.kind.Whole(), step: 1}
	if s.whole {
		s.lower, s.upper = math.Ceil(s.lower-tol.Integrality), math.Floor(s.upper+tol.Integrality)
	}
	if run.kind.Semi() {
		s.lower, s.upper = min(s.lower, 0), max(s.upper, 0)
	}
	return s
}

func (r *ranges) ofDefinition(d *definition) span {
	switch d.op {
	case opHelper, opWide, opBest:
		return d.within
	case opSum:
		return r.ofSum(d.sum)
	case opInfinite:
		return span{upper: math.Inf(1)}
	case opQuotient:
		s := r.ofSum(d.sum)
		return span{lower: math.Trunc(s.lower / d.divisor), upper: math.Trunc(s.upper / d.divisor), whole: true, step: 1}
	case opRemainder:
		s := r.ofSum(d.sum)
		return span{lower: max(min(s.lower, 0), 1-d.divisor), upper: min(max(s.upper, 0), d.divisor-1), whole: true, step: 1}
	case opMax:
		all := span{lower: d.within.lower, upper: math.Inf(-1), whole: true}
		for _, arg := range d.args {
			s := r.ofSum(arg)
			all.lower, all.upper = max(all.lower, s.lower), max(all.upper, s.upper)
			all.admit(s.step, s.whole)
		}
		return all
	case opIf:
		s, t := r.ofSum(d.args[0]), r.ofSum(d.args[1])
		s.lower, s.upper = min(s.lower, t.lower), max(s.upper, t.upper)
		s.admit(t.step, t.whole)
		return s
	case opProduct:
		s, t := r.ofSum(d.args[0]), r.ofSum(d.args[1])
		p, q, u, v := times(s.lower, t.lower), times(s.lower, t.upper), times(s.upper, t.lower), times(s.upper, t.upper)
		product := span{lower: min(p, q, u, v), upper: max(p, q, u, v), whole: true}
		product.admit(s.step*t.step, s.whole && t.whole)
		return product
	case opPiecewise:
		s := r.ofSum(d.sum)
		from, to := d.curve.at(s.lower), d.curve.at(s.upper)
		all := span{lower: min(from, to), upper: max(from, to)}
		for k, x := range d.curve.xs {
			if s.lower < x && x < s.upper {
				all.lower, all.upper = min(all.lower, d.curve.ys[k]), max(all.upper, d.curve.ys[k])
			}
		}
		return all
	}
	return binarySpan
}

// derivePasses limits the sweeps over the rows. They alternate in direction,
// so a chain of rows written in order is followed to its end in two.
const derivePasses = 6

// derive returns ranges whose column bounds are tightened by activity-based
// propagation over the given rows, in which definitions are still unresolved.
// If the model has been rewritten in canonical forms, those and its definitions are tightened too.
func (b *Builder) derive(m *Matrix, rowLower, rowUpper []float64, known *forms, meter *work.Meter) *ranges {
	b.declared.update()
	r := &ranges{b: b, lower: make([]float64, b.cols), upper: make([]float64, b.cols)}
	whole := make([]bool, b.cols)
	b.book.eachRun(b.cols, func(run *columnRun, from, to int) {
		s := run.span()
		for j := from; j < to; j++ {
			r.lower[j], r.upper[j], whole[j] = s.lower, s.upper, s.whole
		}
	})
	if b.retired > 0 {
		r.definitions = b.declared.definitions.clone()
		r.boundForms(known, m, rowLower, rowUpper)
	}
	for pass, changed := 0, true; changed && pass < derivePasses; pass++ {
		changed = false
		for k := range rowLower {
			i := k
			if pass%2 == 1 {
				i = len(rowLower) - 1 - k
			}
			if k%checkInterval == 0 && meter.Stopped() {
				return &b.declared
			}
			index, value := m.Row(i)
			changed = r.tighten(terms{index, value}, 1, rowUpper[i], whole) || changed
			changed = r.tighten(terms{index, value}, -1, -rowLower[i], whole) || changed
		}
		changed = r.bases != nil && r.sweepDefinitions(whole) || changed
	}
	return r
}

// tighten draws bounds on the user's columns from sign·row ≤ rhs.
func (r *ranges) tighten(row terms, sign, rhs float64, whole []bool) (changed bool) {
	if !finite(rhs) {
		return false
	}
	least := func(k int) float64 {
		a, id := sign*row.value[k], row.index[k]
		var s span
		switch {
		case id+1 < firstDefinition:
			s.lower, s.upper = r.lower[id], r.upper[id]
		case r.bases != nil:
			s = r.ofRef(id + 1)
		default:
			s = r.b.declared.ofRef(id + 1)
		}
		return min(a*s.lower, a*s.upper)
	}
	room, size, open := rhs, math.Abs(rhs), -1
	for k := range row.index {
		if v := least(k); finite(v) {
			room, size = room-v, size+math.Abs(v)
		} else if open >= 0 {
			return false
		} else {
			open = k
		}
	}
	for k, j := range row.index {
		defined := j+1 >= firstDefinition
		if open >= 0 && k != open || defined && (r.bases == nil || r.b.definition(j+1).op <= opPair) {
			continue
		}
		a, own := sign*row.value[k], room
		if open < 0 {
			own += least(k)
		}
		// The bound is on x if a > 0, and on -x otherwise.
		bound := own / math.Abs(a)
		roundoff := cancelled * float64(len(row.index)) * size / math.Abs(a)
		if !defined && whole[j] {
			bound = math.Floor(bound + roundoff + Tolerance)
		} else if roundoff > tol.Epsilon {
			bound += roundoff
		}
		if defined {
			limits := interval{math.Inf(-1), bound}
			if a < 0 {
				limits = interval{-bound, math.Inf(1)}
			}
			changed = r.definitions.narrow(int(j+1-firstDefinition), limits) || changed
			continue
		}
		// Bounds never cross: rows that conflict are for the solver to explain.
		if a > 0 && bound < r.upper[j]-Tolerance && r.lower[j] < r.upper[j] {
			r.upper[j], changed = max(bound, r.lower[j]), true
		} else if a < 0 && -bound > r.lower[j]+Tolerance && r.lower[j] < r.upper[j] {
			r.lower[j], changed = min(-bound, r.upper[j]), true
		}
	}
	return changed
}

// eachRun visits the runs that cover the first cols columns.
func (k *labelBook) eachRun(cols int, visit func(run *columnRun, from, to int)) {
	for r := range k.runs.n {
		run, to := k.runs.at(r), cols
		if r+1 < k.runs.n {
			to = min(to, int(k.runs.at(r+1).first))
		}
		visit(run, int(run.first), to)
	}
}
