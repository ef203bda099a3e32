package solver

import (
	"errors"
	"fmt"
	"strings"

	"github.com/fathom-mip/fathom/model"
)

// The reasons for which a valid problem yields no solution, for errors.Is.
var (
	ErrInfeasible = errors.New("the problem is infeasible")
	ErrUnbounded  = errors.New("the problem is unbounded")
	// ErrNoSolution means that the solve ended before it found any. If the
	// context ended it, the error matches the context's error too.
	ErrNoSolution = errors.New("no solution was found")
)

// maxListed is the number of items that an error's text spells out.
const maxListed = 20

// InfeasibleError is ErrInfeasible with a set of requirements and bounds that
// cannot hold together. The kinds of the columns, and with them the 0 and 1 of
// a binary, are taken as given. The set is empty if WithExplanation is off.
type InfeasibleError struct {
	Requirements []Requirement
	Bounds       []Bound
	Sets         []int // places in Problem.Sets
	Lazy         bool  // lazy rows take part
	// Irreducible says that without any one member the rest can hold. It is
	// false if the search for the set ran out of work or time first.
	Irreducible bool

	setNames []string
}

// Requirement is the rows that share a name and key.
type Requirement struct {
	Label model.Label
	Rows  []int
}

func (r Requirement) String() string { return located(r.Label, r.Label.String()) }

// Bound is one bound of a column.
type Bound struct {
	Label model.Label
	Col   int
	Upper bool
	Value float64
}

func (b Bound) String() string {
	relation := ">="
	if b.Upper {
		relation = "<="
	}
	return located(b.Label, fmt.Sprintf("%v %s %v", b.Label, relation, b.Value))
}

func located(l model.Label, text string) string {
	if l.Source == "" {
		return text
	}
	return text + " (" + l.Source + ")"
}

// Members describes each member of the set on a line of its own.
func (e *InfeasibleError) Members() []string {
	var lines []string
	for _, r := range e.Requirements {
		lines = append(lines, r.String())
	}
	for _, name := range e.setNames {
		lines = append(lines, "the ordered set "+name)
	}
	if e.Lazy {
		lines = append(lines, "the lazy requirements")
	}
	for _, b := range e.Bounds {
		lines = append(lines, b.String())
	}
	return lines
}

func (e *InfeasibleError) Error() string {
	lines := e.Members()
	if len(lines) == 0 {
		return ErrInfeasible.Error()
	}
	heading := "these cannot all hold"
	if !e.Irreducible {
		heading += " (the search stopped short, so fewer may do)"
	} else if len(lines) == 1 {
		heading = "this cannot hold"
	}
	return fmt.Sprintf("%v; %s:\n\t%s", ErrInfeasible, heading, listed(lines, "\n\t"))
}

// Unwrap returns ErrInfeasible.
func (e *InfeasibleError) Unwrap() error { return ErrInfeasible }

func listed(items []string, separator string) string {
	if len(items) <= maxListed {
		return strings.Join(items, separator)
	}
	return fmt.Sprintf("%s%sand %d more", strings.Join(items[:maxListed], separator), separator, len(items)-maxListed)
}

// UnboundedError is ErrUnbounded with the columns that can move together, without
// end, while the objective improves. Auxiliary columns are left out.
type UnboundedError struct {
	Columns []Runaway
}

// Runaway is a column's part in an unbounded direction.
type Runaway struct {
	Label model.Label
	Col   int
	Rate  float64 // the fastest column has 1 or -1
}

func (r Runaway) String() string {
	if r.Rate > 0 {
		return located(r.Label, r.Label.String()+" rises")
	}
	return located(r.Label, r.Label.String()+" falls")
}

func (e *UnboundedError) Error() string {
	if len(e.Columns) == 0 {
		return ErrUnbounded.Error()
	}
	moves := make([]string, len(e.Columns))
	for k, c := range e.Columns {
		moves[k] = c.String()
	}
	return fmt.Sprintf("%v; the objective improves without end as %s", ErrUnbounded, listed(moves, ", "))
}

// Unwrap returns ErrUnbounded.
func (e *UnboundedError) Unwrap() error { return ErrUnbounded }
