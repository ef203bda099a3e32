package modelfile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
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

// ReadSolution reads a solution of p from a file in MIPLIB's format, or as
// HiGHS, SCIP, CBC or Gurobi write it. A column may also go by the name that
// [WriteMPS] or [WriteLP] gives it.
func ReadSolution(ctx context.Context, path string, p *model.Problem) (Solution, error) {
	f, err := os.Open(path)
	if err != nil {
		return Solution{}, err
	}
	defer f.Close() //nolint:errcheck // Nothing was written.
	return ReadSolutionFrom(ctx, f, path, p)
}

// ReadSolutionFrom is like [ReadSolution] for a stream. The name appears in messages.
func ReadSolutionFrom(ctx context.Context, r io.Reader, name string, p *model.Problem) (Solution, error) {
	src := newSource(ctx, r, name, Limits{}.withDefaults())
	src.items = p.NumCols() + p.NumRows()
	in := solutionReader{p: p, Solution: Solution{X: slices.Repeat([]float64{math.NaN()}, p.NumCols()), Objective: math.NaN()}}
	for !in.ended {
		line, ok := src.next()
		if !ok {
			break
		}
		if err := in.line(bytes.TrimFunc(line, isBlank)); err != nil {
			return Solution{}, cmp.Or(src.err, src.locate(err))
		}
	}
	if src.err != nil {
		return Solution{}, src.err
	}
	if in.values == 0 && math.IsNaN(in.Objective) && p.NumCols() > 0 {
		return Solution{}, src.errorAt(0, "%w", errNoSolution)
	}
	return in.Solution, nil
}

var errNoSolution = errors.New("the file holds no solution")

func isBlank(c rune) bool { return c <= ' ' }

type solutionReader struct {
	Solution
	p        *model.Problem
	names    [3]*namer // by alphabet, made when first needed
	values   int
	numbered bool // CBC's lines: index, name, value, reduced cost
	ended    bool
}

func (r *solutionReader) column(name []byte) (j int32, ok bool) {
	for k, a := range []*alphabet{&solutionAlphabet, &mpsAlphabet, &lpAlphabet} {
		if r.names[k] == nil {
			var err error
			if r.names[k], err = nameColumns(r.p, a); err != nil {
				return 0, false
			}
		}
		if j, ok := r.names[k].find(name); ok {
			return j, true
		}
	}
	return 0, false
}

// cutLast splits a line before its last field.
func cutLast(line []byte) (before, last []byte) {
	at := bytes.LastIndexFunc(line, isBlank) + 1
	return bytes.TrimRightFunc(line[:at], isBlank), line[at:]
}

func (r *solutionReader) line(line []byte) error {
	if len(line) == 0 {
		return nil
	}
	text := line
	if r.numbered {
		text, _ = cutLast(bytes.TrimLeft(bytes.TrimLeft(text, "* "), "0123456789"))
		text = bytes.TrimLeftFunc(text, isBlank)
	} else if at := bytes.LastIndex(text, []byte("(obj:")); at > 0 && text[len(text)-1] == ')' { // SCIP
		text = bytes.TrimRightFunc(text[:at], isBlank)
	}
	name, field := cutLast(text)
	value, isNumber := parseNumber(field)
	if r.values == 0 && math.IsNaN(r.Objective) && isNumber && namesObjective(name) {
		if _, isColumn := r.column(name); !isColumn || string(name) == "=obj=" {
			r.Objective = value
			return nil
		}
	}
	j, isColumn := r.column(name)
	switch {
	case !isColumn:
		return r.remark(line, name)
	case !isNumber:
		return numberError(field)
	case math.IsInf(value, 0):
		return fmt.Errorf("column %s has an infinite value", quote(name))
	case !math.IsNaN(r.X[j]):
		return fmt.Errorf("column %s is given twice", quote(name))
	}
	r.X[j] = value
	r.values++
	return nil
}

func namesObjective(words []byte) bool {
	words = bytes.Trim(words, "#=: ")
	return is(words, "obj") || is(words, "objective") || is(words, "objective value")
}

// remark handles a line that gives no column a value.
func (r *solutionReader) remark(line, name []byte) error {
	starts := func(text string) bool { return is(line[:min(len(line), len(text))], text) }
	switch _, objective, isCBC := bytes.Cut(line, []byte(" - objective value")); {
	case isCBC && r.values == 0:
		r.numbered = true
		if value, ok := parseNumber(bytes.TrimSpace(objective)); ok {
			r.Objective = value
		}
	case starts("# rows"), starts("# dual solution"): // HiGHS goes on to rows, duals and the basis.
		r.ended = true
	case line[0] == '#', starts("solution status:"), starts("model status"):
	case starts("=infeas="), starts("no solution available"):
		return errNoSolution
	case starts("<?xml"):
		return errors.New("solutions in XML are not supported; give a name and a value on each line")
	case r.values == 0 && !bytes.ContainsAny(line, "0123456789"): // a status in words
	case len(name) == 0:
		return fmt.Errorf("expected a name, a blank and a value, found %s", quote(line))
	default:
		return fmt.Errorf("the model has no column %s", quote(name))
	}
	return nil
}
