package model

import (
	"fmt"
	"strings"
)

// Label says what a row or column stands for in the user's terms. Rows with
// the same Name and Key are one requirement.
type Label struct {
	Name   string // the requirement, the Plan field, or the name in a file
	Key    []any  // the requirement's key, as the user gave it
	Source string // file:line, if known
	// Auxiliary marks a row or column that a formulation added. Such a row
	// defines auxiliary columns and excludes no choice of the others.
	Auxiliary bool
}

// String returns the name with its key, as in "capacity[north,3]".
func (l Label) String() string {
	if len(l.Key) == 0 {
		return l.Name
	}
	parts := make([]string, len(l.Key))
	for k, part := range l.Key {
		parts[k] = fmt.Sprint(part)
	}
	return l.Name + "[" + strings.Join(parts, ",") + "]"
}

// Labels describes the rows and columns of a Problem on demand, so that a
// solve that needs no names formats none. It is safe for concurrent use.
type Labels interface {
	Row(i int) Label
	Col(j int) Label
}

// Names is the Labels of a problem whose rows and columns have plain names.
type Names struct{ Rows, Cols []string }

// Row returns the name of row i.
func (n Names) Row(i int) Label { return Label{Name: n.Rows[i]} }

// Col returns the name of column j.
func (n Names) Col(j int) Label { return Label{Name: n.Cols[j]} }
