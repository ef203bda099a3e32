package verify

import "fmt"

// Kind is the sort of condition that a point breaks.
type Kind uint8

// The kinds of violation, and what a Violation's Index then is.
const (
	Bound       Kind = iota // a column
	Integrality             // a column
	Row                     // a row
	Set                     // a place in Problem.Sets
	Global                  // a place in Problem.Globals
	Length                  // the wrong length of the point
)

// Violation is one broken condition.
type Violation struct {
	Kind   Kind
	Index  int
	Amount float64 // in the units of the row or column
}

func (v Violation) String() string {
	switch v.Kind {
	case Bound:
		return fmt.Sprintf("column %d is outside its bounds by %g", v.Index, v.Amount)
	case Integrality:
		return fmt.Sprintf("column %d is %g from a whole number", v.Index, v.Amount)
	case Row:
		return fmt.Sprintf("row %d is broken by %g", v.Index, v.Amount)
	case Global:
		return fmt.Sprintf("global constraint %d is broken by %g", v.Index, v.Amount)
	case Set:
		return fmt.Sprintf("ordered set %d has a stray value of %g", v.Index, v.Amount)
	}
	return fmt.Sprintf("%d values are not one for each column", v.Index)
}
