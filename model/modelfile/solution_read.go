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
	"strconv"

	"github.com/fathom-mip/fathom/model"
)

// ReadSolution reads a solution of p from a file in MIPLIB's format, or as
// HiGHS, SCIP, CBC or Gurobi write it. Either the file or p may have the names
// that [WriteMPS] or [WriteLP] made of the other's.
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
	in := solutionReader{src: src, columns: columnFinder{p: p}, objective: math.NaN()}
	for !in.ended {
		line, ok := src.next()
		if !ok {
			break
		}
		if err := in.line(bytes.TrimFunc(line, isBlank)); err != nil {
			return Solution{}, cmp.Or(src.err, src.locate(withInvisible(err, line)))
		}
	}
	if err := cmp.Or(src.err, in.stranger); err != nil {
		return Solution{}, err
	}
	if len(in.entries) == 0 && math.IsNaN(in.objective) && p.NumCols() > 0 {
		return Solution{}, src.errorAt(0, "%w", errNoSolution)
	}
	x := slices.Repeat([]float64{math.NaN()}, p.NumCols())
	for k, j := range in.columns.match(&in.names) {
		if !math.IsNaN(x[j]) {
			return Solution{}, src.errorAt(in.entries[k].line, "column %s is given twice", quote(in.names.at(k)))
		}
		x[j] = in.entries[k].value
	}
	return Solution{X: x, Objective: in.objective}, nil
}

var errNoSolution = errors.New("the file holds no solution")

func isBlank(c rune) bool { return c <= ' ' }

// solutionLayout is what stands on a line beside a name and its value.
type solutionLayout uint8

const (
	nameAndValue solutionLayout = iota
	highsPreamble
	highsSparse // name, value, index
	cbcTable    // index, name, value, reduced cost or dual
	cbcCommas   // name,value
)

type solutionEntry struct {
	value float64
	line  int
}

type solutionReader struct {
	src       *source
	columns   columnFinder
	layout    solutionLayout
	objective float64
	names     nameList
	entries   []solutionEntry // parallel to names
	ended     bool

	// CBC may list rows before the columns, and only the index starting again shows that.
	nextIndex int
	pastRows  bool
	stranger  error // for the first name that is no column, unless it proves to be a row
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
	name, field := cutLast(line)
	switch at := bytes.LastIndexByte(line, ','); {
	case r.layout == cbcTable && line[0] != '#':
		return r.tableLine(line)
	case r.layout == highsSparse:
		name, field = cutLast(name)
	case r.layout == cbcCommas && at >= 0:
		name, field = line[:at], line[at+1:]
	case line[len(line)-1] == ')': // SCIP
		if at := bytes.LastIndex(line, []byte("(obj:")); at > 0 {
			name, field = cutLast(bytes.TrimRightFunc(line[:at], isBlank))
		}
	}
	if len(r.entries) == 0 && math.IsNaN(r.objective) && namesObjective(name) {
		if value, ok := parseNumber(field); ok && (string(name) == "=obj=" || r.layout == highsPreamble || !r.columns.has(name)) {
			r.objective = value
			return nil
		}
	}
	if r.layout == highsPreamble || !r.columns.has(name) {
		return r.remark(line, name)
	}
	return r.add(name, field)
}

func (r *solutionReader) add(name, field []byte) error {
	switch value, isNumber := parseNumber(field); {
	case !isNumber:
		return numberError(field)
	case math.IsInf(value, 0):
		return fmt.Errorf("column %s has an infinite value", quote(name))
	case len(r.entries) > r.src.items: // One of them is there twice, which is found at the end.
		r.ended = true
	default:
		r.names.append(name)
		r.entries = push(r.entries, solutionEntry{value, r.src.line})
	}
	return nil
}

// tableLine reads a line of CBC's.
func (r *solutionReader) tableLine(line []byte) error {
	text := bytes.TrimLeft(line, "* ")
	rest := bytes.TrimLeft(text, "0123456789")
	index, err := strconv.Atoi(string(text[:len(text)-len(rest)]))
	rest, _ = cutLast(bytes.TrimLeftFunc(rest, isBlank))
	name, field := cutLast(rest)
	if err != nil || len(name) == 0 {
		return fmt.Errorf("expected CBC's index, name, value and reduced cost, found %s", quote(line))
	}
	if index < r.nextIndex && index < r.columns.p.NumCols() && !r.pastRows && r.nextIndex <= r.columns.p.NumRows() && r.onlyRows() {
		r.names, r.entries, r.stranger, r.pastRows = nameList{}, nil, nil, true
	}
	r.nextIndex = index + 1
	switch isRow := !r.pastRows && r.columns.isRow(name, index); {
	case isRow && !r.columns.isColumn(name, index):
	case r.columns.has(name):
		return r.add(name, field)
	case r.pastRows:
		return noColumn(name)
	case r.stranger == nil:
		r.stranger = r.src.locate(noColumn(name))
	}
	return nil
}

// onlyRows reports whether every value so far can be that of a row.
func (r *solutionReader) onlyRows() bool {
	rows := map[string]bool{}
	for i := 0; len(r.entries) > 0 && i < r.columns.p.NumRows(); i++ {
		rows[r.columns.p.RowLabel(i).String()] = true
	}
	for k := range r.entries {
		if !rows[string(r.names.at(k))] {
			return false
		}
	}
	return true
}

func noColumn(name []byte) error { return fmt.Errorf("the model has no column %s", quote(name)) }

func namesObjective(words []byte) bool {
	words = bytes.Trim(words, "#=: ")
	return is(words, "obj") || is(words, "objective") || is(words, "objective value")
}

// remark handles a line that gives no column a value.
func (r *solutionReader) remark(line, name []byte) error {
	starts := func(text string) bool { return is(line[:min(len(line), len(text))], text) }
	first := len(r.entries) == 0
	switch _, objective, isCBC := bytes.Cut(line, []byte(" - objective value")); {
	case isCBC && first:
		r.layout = cbcTable
		if value, ok := parseNumber(bytes.TrimSpace(objective)); ok {
			r.objective = value
		}
	case first && is(line, "name,solution"):
		r.layout = cbcCommas
	case first && starts("# primal solution values"):
		r.layout = highsPreamble
	case first && starts("# columns -"):
		r.layout = highsSparse
	case first && starts("# columns"):
		r.layout = nameAndValue
	case starts("# rows"), starts("# dual solution"): // HiGHS goes on to rows, duals and the basis.
		r.ended = true
	case line[0] == '#', starts("solution status:"), starts("model status"):
	case starts("=infeas="), starts("no solution available"):
		return errNoSolution
	case starts("<?xml"), starts("{"):
		return errors.New("solutions in XML or JSON are not supported; give a name and a value on each line")
	case first && (starts("index status") || starts("problem:") || starts("c problem:")):
		return errors.New("this is a report of HiGHS or GLPK; give a name and a value on each line, as HiGHS does with write_solution_style=0")
	case first && !bytes.ContainsAny(line, "0123456789"): // a status in words
	case len(name) == 0:
		return fmt.Errorf("expected a name, a blank and a value, found %s", quote(line))
	default:
		return noColumn(name)
	}
	return nil
}
