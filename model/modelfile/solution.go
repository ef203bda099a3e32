package modelfile

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// Solution is the content of a solution file.
type Solution struct {
	// X has a value for each column, and NaN where the file gives none.
	X []float64
	// Objective is the value that the file claims, or NaN.
	Objective float64
}

// Filled returns X with zero for each column left out, which is what solvers mean by leaving it out.
func (s Solution) Filled() []float64 {
	x := slices.Clone(s.X)
	for j, value := range x {
		if math.IsNaN(value) {
			x[j] = 0
		}
	}
	return x
}

// WriteSolution writes a solution of p to path in MIPLIB's format: "=obj= VALUE",
// then "NAME VALUE" for each column. The file is written whole or not at all.
func WriteSolution(path string, p *model.Problem, s Solution) error {
	return writeFile(path, func(w io.Writer) error { return WriteSolutionTo(w, p, s) })
}

// WriteSolutionTo is like [WriteSolution] for a stream. Values that are NaN are left out.
func WriteSolutionTo(w io.Writer, p *model.Problem, s Solution) error {
	if len(s.X) != p.NumCols() {
		return fmt.Errorf("the solution has %d values, but the problem has %d columns", len(s.X), p.NumCols())
	}
	names, err := solutionNames(p)
	if err != nil {
		return err
	}
	out := printer{w: w}
	if !math.IsNaN(s.Objective) {
		out.text("=obj= ").number(s.Objective).endLine()
	}
	for j, value := range s.X {
		if !math.IsNaN(value) {
			out.name(names.at(j)).text(" ").number(value).endLine()
		}
	}
	return out.flush()
}

func solutionNames(p *model.Problem) (*nameList, error) {
	if l, ok := p.Labels.(*labels); ok && l.cols.len() == p.NumCols() {
		return &l.cols, nil // Names from a file are distinct, and fit on a line.
	}
	names, err := nameColumns(p, &solutionAlphabet)
	if err != nil {
		return nil, err
	}
	return &names.nameList, nil
}
