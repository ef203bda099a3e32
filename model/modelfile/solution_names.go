package modelfile

import (
	"bytes"

	"github.com/fathom-mip/fathom/model"
)

// columnFinder finds the columns that a solution file names. The model and the
// solution may have come by different formats, each of which escapes names in its own way.
type columnFinder struct {
	p       *model.Problem
	tables  map[*alphabet]*namer // the columns' names, made when first needed
	scratch []byte
}

// A renaming says in which format the model's names must be written, and through which the solution's must go, to meet.
type renaming struct {
	model    *alphabet
	solution []*alphabet
}

var renamings = []renaming{
	{model: &solutionAlphabet},
	{model: &mpsAlphabet},
	{model: &lpAlphabet},
	{&solutionAlphabet, []*alphabet{&mpsAlphabet}},
	{&solutionAlphabet, []*alphabet{&lpAlphabet}},
	{&solutionAlphabet, []*alphabet{&mpsAlphabet, &lpAlphabet}},
}

func (f *columnFinder) lookUp(a *alphabet, name []byte) (j int32, ok bool) {
	table, made := f.tables[a]
	if !made {
		if f.tables == nil {
			f.tables = map[*alphabet]*namer{}
		}
		table, _ = nameColumns(f.p, a) // Names too large for a table are in no file.
		f.tables[a] = table
	}
	if table == nil {
		return 0, false
	}
	return table.find(name)
}

// find returns the column that the first renaming to know a name makes of it.
func (f *columnFinder) find(name []byte) (j int32, ok bool) {
	for _, r := range renamings {
		renamed := name
		for _, a := range r.solution {
			renamed = a.fit(nil, renamed)
		}
		if j, ok = f.lookUp(r.model, renamed); ok && len(name) > 0 {
			return j, true
		}
	}
	return 0, false
}

func (f *columnFinder) has(name []byte) bool {
	_, ok := f.find(name)
	return ok
}

// isColumn and isRow report whether the column or row with the given index can have been written under the name.
func (f *columnFinder) isColumn(name []byte, j int) bool {
	return j < f.p.NumCols() && f.goesBy(f.p.ColLabel(j), name)
}

func (f *columnFinder) isRow(name []byte, i int) bool {
	return i < f.p.NumRows() && f.goesBy(f.p.RowLabel(i), name)
}

func (f *columnFinder) goesBy(label model.Label, name []byte) bool {
	for _, a := range []*alphabet{&solutionAlphabet, &mpsAlphabet, &lpAlphabet} {
		if f.scratch = a.fit(f.scratch[:0], []byte(label.String())); bytes.Equal(f.scratch, name) {
			return true
		}
	}
	return false
}

// match returns the column for each of the names, all of which has knows. One
// renaming for the whole file comes first, since only that tells x[1] from x(1),
// which an LP file calls x(1) and x(1)~2.
func (f *columnFinder) match(names *nameList) []int32 {
	cols := make([]int32, names.len())
	for _, r := range renamings {
		if f.matchBy(r, names, cols) {
			return cols
		}
	}
	for k := range cols {
		cols[k], _ = f.find(names.at(k))
	}
	return cols
}

func (f *columnFinder) matchBy(r renaming, names *nameList, cols []int32) (ok bool) {
	for _, a := range r.solution {
		renamed, err := nameAll(a, names.len(), names.at)
		if err != nil {
			return false
		}
		names = &renamed.nameList
	}
	for k := range cols {
		if cols[k], ok = f.lookUp(r.model, names.at(k)); !ok {
			return false
		}
	}
	return true
}
