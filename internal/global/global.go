// Package global describes the global constraints of a problem: those that the
// solver takes whole, because their linear form is large and weak.
package global

import "math"

// Kind is a sort of global constraint.
type Kind uint8

// The kinds. A task runs at the times in [Start, Start+Length) unless it is absent.
const (
	// NoOverlap lets at most one of Tasks run at any time.
	NoOverlap Kind = iota + 1
	// Cumulative holds the total Use of the Tasks that run at any time to
	// Capacity, which is therefore at least 0. A Use below 0 counts as 0.
	Cumulative
	// Circuit has one of Arcs leave and one enter each of the Stops. Those that
	// are not loops, if there are any, form a single cycle. So a stop may be
	// left out exactly if it has a loop.
	Circuit
)

func (k Kind) String() string {
	switch k {
	case NoOverlap:
		return "NoOverlap"
	case Cumulative:
		return "Cumulative"
	case Circuit:
		return "Circuit"
	}
	return "unknown constraint"
}

// Constraint holds wherever the binary column If is 1. All of its columns are integer.
//
// What requires it is an ordinary row on If, so that a label, a dual or a
// member of an infeasible set is always a row's.
type Constraint struct {
	Kind Kind
	If   int32

	Tasks    []Task
	Capacity Int

	Stops int32
	Arcs  []Arc // no two have the same column, or the same ends
}

// None is the column of an Int or a Literal that is constant.
const None = -1

// Int is the value of column Col plus Offset.
type Int struct {
	Col    int32
	Offset int64
}

// Constant returns the Int that is always v.
func Constant(v int64) Int { return Int{None, v} }

// At returns the value at the point x.
func (v Int) At(x []float64) float64 {
	if v.Col == None {
		return float64(v.Offset)
	}
	return math.Round(x[v.Col]) + float64(v.Offset)
}

// Literal is the condition that the binary column Col is 1, or 0 if Negated.
type Literal struct {
	Col     int32
	Negated bool
}

// The constant literals.
var (
	False = Literal{None, false}
	True  = Literal{None, true}
)

// Not returns the negation of l.
func (l Literal) Not() Literal { return Literal{l.Col, !l.Negated} }

// At reports whether l holds at the point x.
func (l Literal) At(x []float64) bool { return (l.Col != None && x[l.Col] > 0.5) != l.Negated }

// Task is an interval of time. In a NoOverlap its Use is the constant 1, and so is the Capacity.
type Task struct {
	Start, Length, Use Int
	Absent             Literal
}

// Arc leads from one stop to another, and is taken if the binary column Col is 1.
type Arc struct{ From, To, Col int32 }

// Columns yields each column that c mentions, with repeats, and whether it has to be binary.
func (c *Constraint) Columns(yield func(col int32, binary bool) bool) {
	visit := func(col int32, binary bool) bool { return col == None || yield(col, binary) }
	if !yield(c.If, true) || c.Kind != Circuit && !visit(c.Capacity.Col, false) {
		return
	}
	for _, t := range c.Tasks {
		if !visit(t.Start.Col, false) || !visit(t.Length.Col, false) || !visit(t.Use.Col, false) || !visit(t.Absent.Col, true) {
			return
		}
	}
	for _, a := range c.Arcs {
		if !yield(a.Col, true) {
			return
		}
	}
}
