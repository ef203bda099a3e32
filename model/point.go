package model

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/fathom-mip/fathom/internal/tol"
)

// Point gives sums and conditions their values at one solution. It computes
// them from the user's columns alone, because an auxiliary column may lie on
// the harmless side of its definition.
type Point struct {
	b           *Builder
	x           []float64 // with integers rounded
	definitions []float64
	locked      bool // it was made for a lazy function, which holds the lock
}

// Point returns the point at which the user's columns have the values x. Any
// that x lacks are NaN.
func (b *Builder) Point(x []float64) *Point {
	at := &Point{b: b, x: make([]float64, b.cols)}
	b.book.eachRun(b.cols, func(run *columnRun, from, to int) {
		for j := from; j < to; j++ {
			switch {
			case j >= len(x):
				at.x[j] = math.NaN()
			case run.kind.Whole():
				at.x[j] = math.Round(x[j])
			default:
				at.x[j] = x[j]
			}
		}
	})
	return at
}

// Value returns the value of s.
func (at *Point) Value(s Sum) float64 {
	if s.ref >= 0 && s.ref < firstDefinition {
		if s.ref == 0 {
			return s.constant
		}
		return s.coef*at.x[s.ref-1] + s.constant
	}
	if !at.locked {
		at.b.mu.Lock()
		defer at.b.mu.Unlock()
	}
	for d := len(at.definitions); d < at.b.definitions.n; d++ {
		at.definitions = append(at.definitions, at.definition(at.b.definitions.at(d)))
	}
	return at.sum(s)
}

// Holds reports whether c holds.
func (at *Point) Holds(c Cond) bool { return at.Value(c.value()) > 0.5 }

func (at *Point) sum(s Sum) float64 {
	total := s.constant
	at.b.arena.each(s.ref, s.coef, func(r ref, coef float64) {
		if r >= firstDefinition {
			total += coef * at.definitions[r-firstDefinition]
		} else {
			total += coef * at.x[r-1]
		}
	})
	return total
}

func (at *Point) definition(d *definition) float64 {
	holds := func(c Cond) bool { return at.sum(c.value()) > 0.5 }
	switch d.op {
	case opAtMost, opAtLeast, opEqual, opValue:
		v, slack := at.sum(d.sum), Tolerance
		if k := math.Abs(d.sum.constant); k > 1 && !at.b.declared.of(d.sum.variable()).whole {
			slack += tol.Epsilon * k
		}
		return Truth((d.op == opAtLeast || v <= slack) && (d.op == opAtMost || v >= -slack)).value().constant
	case opAnd, opPair:
		return Truth(holds(d.left) && holds(d.right)).value().constant
	case opPredicate:
		return Truth(d.predicate.holds(at.sum)).value().constant
	case opInfinite:
		return times(math.Inf(1), at.sum(d.left.value()))
	case opWide:
		return d.options.valueOf(holds).high
	case opQuotient:
		v := at.sum(d.sum)
		return (v - math.Mod(v, d.divisor)) / d.divisor
	case opRemainder:
		return math.Mod(at.sum(d.sum), d.divisor)
	case opBest:
		best := d.within.lower
		if holds(d.left) {
			best = d.args[0].constant
		}
		if holds(d.right) {
			best = max(best, at.sum(d.sum))
		}
		return best
	case opMax:
		largest := math.Inf(-1)
		for _, arg := range d.args {
			largest = max(largest, at.sum(arg))
		}
		return largest
	case opIf:
		if holds(d.left) {
			return at.sum(d.args[0])
		}
		return at.sum(d.args[1])
	case opProduct:
		return at.sum(d.args[0]) * at.sum(d.args[1])
	case opPiecewise:
		return d.curve.at(at.sum(d.sum))
	}
	return 0
}

// Lazy has separate run on each candidate solution. It makes its requirements
// on b as usual, and those that the candidate breaks become rows; they must
// hold for every wanted solution. It may build sums and conditions, which last
// until it returns, but nothing that needs a new column. Calls never overlap.
func (b *Builder) Lazy(separate func(at *Point)) {
	if b.finished {
		b.Fail(Tag{}, errors.New("a lazy function cannot add another"))
		return
	}
	b.lazy = append(b.lazy, separate)
}

// lazyRows is the finished problem's Lazy. It leaves the Builder as it found it.
func (f *finisher) lazyRows(x []float64) (rows []Row, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.err != nil {
		return nil, f.err
	}
	if f.ranges == nil {
		f.ranges = &f.declared
	}
	mark, definitions := f.arena.mark(), f.definitions.n
	f.matrix, f.start, f.lower, f.upper = terms{}, []int32{0}, nil, nil
	f.inLazy = true
	defer func() {
		if cause := recover(); cause != nil {
			rows, err = nil, fmt.Errorf("%s: a lazy function panicked: %v", panicSource(), cause)
		}
		f.inLazy = false
		f.arena.rewind(mark)
		f.rows.truncate(0)
		f.implied.truncate(0)
		f.definitions.truncate(definitions)
		for _, r := range []*ranges{f.ranges, &f.declared} {
			r.definitions.truncate(definitions)
		}
	}()

	at := f.Point(x)
	at.locked = true
	for _, separate := range f.lazy {
		separate(at)
	}
	for k := range f.implied.n {
		if i := *f.implied.at(k); at.Holds(i.guard) && !at.Holds(i.holds) {
			f.enforce(i.tag, i.guard, i.holds)
		}
	}
	f.flush()
	if f.err != nil {
		return nil, f.err
	}
	all := Matrix{f.start, f.matrix.index, f.matrix.value}
	for i := range f.lower {
		index, value := all.Row(i)
		if row := (Row{index, value, f.lower[i], f.upper[i]}); row.brokenBy(x) {
			rows = append(rows, Row{slices.Clone(index), slices.Clone(value), row.Lower, row.Upper})
		}
	}
	return rows, nil
}

// brokenBy reports whether x breaks the row by more than the solver would
// allow once it had the row. A row with a NaN counts as broken.
func (r Row) brokenBy(x []float64) bool {
	var activity, unit, size float64
	for k, j := range r.Index {
		activity += r.Value[k] * x[j]
		unit, size = max(unit, math.Abs(r.Value[k])), max(size, math.Abs(r.Value[k]*x[j]))
	}
	slack := min(2*tol.Feasibility*unit, Tolerance) + cancelled*float64(len(r.Index))*size
	return !(activity >= r.Lower-slack && activity <= r.Upper+slack)
}

// panicSource returns, in a deferred call, the line outside the runtime that panicked.
func panicSource() string {
	var pcs [32]uintptr
	frames := runtime.CallersFrames(pcs[:runtime.Callers(3, pcs[:])])
	for {
		frame, more := frames.Next()
		if !strings.HasPrefix(frame.Function, "runtime.") || !more {
			return fmt.Sprintf("%s:%d", frame.File, frame.Line)
		}
	}
}
