package modelfile

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/fathom-mip/fathom/internal/linear"
	"github.com/fathom-mip/fathom/model"
)

type mpsWriter struct {
	printer
	fileNames
	p *model.Problem
}

// WriteMPS writes a problem in free MPS format. Every number reads back the
// same, except that one side of a ranged row may lose its last bit.
func WriteMPS(w io.Writer, p *model.Problem) error {
	if err := checkWritable(p); err != nil {
		return err
	}
	p = linear.Form(p, nil).Problem
	names, err := nameProblem(p, &mpsAlphabet)
	if err != nil {
		return err
	}
	rows := make([]rowSides, p.NumRows())
	for i := range rows {
		rows[i] = rowBetween(p.RowLower[i], p.RowUpper[i])
		if rows[i].span < 0 || rows[i].span >= infiniteBound {
			return fmt.Errorf("MPS cannot hold the bounds %v and %v of row %s; write an LP file", p.RowLower[i], p.RowUpper[i], p.RowLabel(i))
		}
	}
	out := &mpsWriter{printer{w: w}, names, p}
	title := mpsAlphabet.escape(nil, []byte(cmp.Or(p.Name, "model")))
	out.text("NAME").tab(14).name(title[:min(len(title), mpsAlphabet.longest)]).line(freeMark)
	if p.Maximize {
		out.line("OBJSENSE")
		out.line("    MAX")
	}
	out.line("ROWS")
	out.text(" N  ").name(out.objective).endLine()
	for i, row := range rows {
		out.text(" ").name([]byte{row.sense - 'a' + 'A'}).text("  ").name(out.rows.at(i)).endLine()
	}
	out.columns()
	out.sides(rows)
	out.bounds()
	out.conditions()
	out.line("ENDATA")
	return out.flush()
}

// freeMark, after the problem's name, keeps CBC from guessing at fixed columns.
const freeMark = " FREE"

// rowBetween returns the row with these bounds, anchored at the side that brings both back best.
func rowBetween(lower, upper float64) rowSides {
	lower, upper = asBound(lower), asBound(upper)
	span := upper - lower
	switch {
	case lower == upper:
		return rowSides{sense: 'e', rhs: lower}
	case math.IsInf(upper, 1):
		return rowSides{sense: 'g', rhs: lower}
	case math.IsInf(lower, -1):
		return rowSides{sense: 'l', rhs: upper}
	case lower+span == upper || upper-span != lower && math.Abs(lower) < math.Abs(upper):
		return rowSides{sense: 'g', rhs: lower, span: span}
	}
	return rowSides{sense: 'l', rhs: upper, span: span}
}

func (w *mpsWriter) record(kind string, first, second []byte) *printer {
	return w.text(" ").text(kind).tab(4).name(first).tab(14).name(second)
}

func (w *mpsWriter) entry(first, second []byte, value float64) {
	w.record("", first, second).tab(24).number(value).endLine()
}

func (w *mpsWriter) marker(kind string) {
	w.record("", []byte("MARKER"), []byte("'MARKER'")).tab(39).line(kind)
}

func (w *mpsWriter) columns() {
	w.line("COLUMNS")
	byColumn := w.p.Rows.Transpose(w.p.NumCols())
	inMarker := false
	for j, kind := range w.p.Kinds {
		if kind.Whole() && !inMarker {
			w.marker("'INTORG'")
		} else if !kind.Whole() && inMarker {
			w.marker("'INTEND'")
		}
		inMarker = kind.Whole()
		index, value := byColumn.Row(j)
		if w.p.Cost[j] != 0 || len(index) == 0 {
			w.entry(w.cols.at(j), w.objective, w.p.Cost[j])
		}
		for k, i := range index {
			w.entry(w.cols.at(j), w.rows.at(int(i)), value[k])
		}
	}
	if inMarker {
		w.marker("'INTEND'")
	}
}

// unused returns a name for an RHS, RANGES or BOUNDS set. Some readers take one
// that is also a row's or a column's for a line without a set name.
func unused(name string, taken *namer) []byte {
	for set := []byte(name); ; set = append(set, '_') {
		if _, found := taken.find(set); !found {
			return set
		}
	}
}

func (w *mpsWriter) sides(rows []rowSides) {
	w.line("RHS")
	set := unused("RHS", w.rows)
	if w.p.Offset != 0 {
		w.entry(set, w.objective, -w.p.Offset)
	}
	for i, row := range rows {
		if row.rhs != 0 {
			w.entry(set, w.rows.at(i), row.rhs)
		}
	}
	open, set := w.section("RANGES"), unused("RNG", w.rows)
	for i, row := range rows {
		if row.span != 0 {
			open()
			w.entry(set, w.rows.at(i), row.span)
		}
	}
}

// bounds spells out every bound on which readers' defaults differ.
func (w *mpsWriter) bounds() {
	open, set := w.section("BOUNDS"), unused("BND", w.cols)
	for j, kind := range w.p.Kinds {
		bound := func(boundType string) *printer {
			open()
			return w.record(boundType, set, w.cols.at(j))
		}
		lower, upper := asBound(w.p.ColLower[j]), asBound(w.p.ColUpper[j])
		switch {
		case lower == upper && !kind.Semi():
			bound("FX").tab(24).number(lower).endLine()
			continue
		case math.IsInf(lower, -1) && math.IsInf(upper, 1) && !kind.Semi():
			bound("FR").endLine()
			continue
		case math.IsInf(lower, -1):
			bound("MI").endLine()
		case lower != 0 || upper < 0:
			bound("LO").tab(24).number(lower).endLine()
		}
		switch {
		case kind == model.SemiInteger:
			bound("SI").tab(24).number(upper).endLine()
		case kind == model.SemiContinuous:
			bound("SC").tab(24).number(upper).endLine()
		case !math.IsInf(upper, 1):
			bound("UP").tab(24).number(upper).endLine()
		case kind == model.Integer:
			bound("PL").endLine()
		}
	}
}

func (w *mpsWriter) conditions() {
	open := w.section("SOS")
	for k, set := range w.p.Sets {
		open().text(" S").number(float64(set.Order)).tab(4).name(w.sets[k]).endLine()
		for place, j := range set.Cols {
			w.tab(4).name(w.cols.at(int(j))).tab(24).number(float64(place + 1)).endLine()
		}
	}
	w.quadratic() // CPLEX wants it between these two
	open = w.section("INDICATORS")
	for _, indicator := range w.p.Indicators {
		open()
		w.record("IF", w.rows.at(int(indicator.Row)), w.cols.at(int(indicator.Col))).tab(24).line(condition(indicator))
	}
}

func condition(indicator model.Indicator) string {
	if indicator.When {
		return "1"
	}
	return "0"
}
