package modelfile

import (
	"io"
	"math"

	"github.com/fathom-mip/fathom/internal/linear"
	"github.com/fathom-mip/fathom/model"
)

// wrapWidth is the length from which a line is continued on the next.
const wrapWidth = 78

type lpWriter struct {
	printer
	fileNames
	p *model.Problem
}

// WriteLP writes a problem in the CPLEX LP format. Every number reads back the
// same. A ranged row becomes two rows, since few readers know a two-sided one.
func WriteLP(w io.Writer, p *model.Problem) error {
	if err := checkWritable(p); err != nil {
		return err
	}
	p = linear.Form(p, nil).Problem
	names, err := nameProblem(p, &lpAlphabet)
	if err != nil {
		return err
	}
	out := &lpWriter{printer{w: w}, names, p}
	if p.Name != "" {
		title := solutionAlphabet.escape(nil, []byte(p.Name))
		out.text(`\ Problem: `).name(title[:min(len(title), mpsAlphabet.longest)]).endLine()
	}
	out.goal()
	if err := out.constraints(); err != nil {
		return err
	}
	out.bounds()
	out.list("Generals", func(j int) bool { return p.Kinds[j].Whole() && !out.isBinary(j) })
	out.list("Binaries", out.isBinary)
	out.list("Semi-continuous", func(j int) bool { return p.Kinds[j].Semi() })
	out.orderedSets()
	out.line("End")
	return out.flush()
}

func (w *lpWriter) wrap() *printer {
	if w.width() >= wrapWidth {
		w.endLine()
		w.text("  ")
	}
	return &w.printer
}

func (w *lpWriter) sign(value float64, first bool) {
	if w.wrap(); value < 0 {
		w.text(" -")
	} else if !first {
		w.text(" +")
	}
}

func (w *lpWriter) term(value float64, j int, first bool) {
	if w.sign(value, first); math.Abs(value) != 1 {
		w.text(" ").number(math.Abs(value))
	}
	w.text(" ").name(w.cols.at(j))
}

// goal writes the objective. Readers number columns as they meet them, so it
// names, with a zero if need be, as many as it takes to keep their order.
func (w *lpWriter) goal() {
	if w.p.Maximize {
		w.line("Maximize")
	} else {
		w.line("Minimize")
	}
	w.text(" ").name(w.objective).text(":")
	listed := w.p.NumCols()
	for listed > 0 && w.p.Cost[listed-1] == 0 {
		listed--
	}
	next := listed
	for _, j := range w.p.Rows.Index {
		if int(j) > next {
			break
		} else if int(j) == next {
			next++
		}
	}
	if next < w.p.NumCols() || len(w.p.Indicators) > 0 || len(w.p.Quadratic.Index) > 0 {
		listed = w.p.NumCols()
	}
	listed = max(listed, min(1, w.p.NumCols()))
	for j, cost := range w.p.Cost[:listed] {
		w.term(cost, j, j == 0)
	}
	w.quadratic()
	if w.p.Offset != 0 {
		w.sign(w.p.Offset, listed == 0)
		w.text(" ").number(math.Abs(w.p.Offset))
	}
	w.endLine()
}

func (w *lpWriter) constraints() error {
	w.line("Subject To")
	indicators := make(map[int]model.Indicator, len(w.p.Indicators))
	for _, indicator := range w.p.Indicators {
		indicators[int(indicator.Row)] = indicator
	}
	for i := range w.p.NumRows() {
		row := func(name []byte, rel string, side float64) {
			w.text(" ").name(name).text(":")
			if indicator, ok := indicators[i]; ok {
				w.text(" ").name(w.cols.at(int(indicator.Col))).text(" = ").text(condition(indicator)).text(" ->")
			}
			index, value := w.p.Rows.Row(i)
			for k, j := range index {
				w.term(value[k], int(j), k == 0)
			}
			if len(index) == 0 && w.p.NumCols() > 0 {
				w.term(0, 0, true)
			}
			w.text(rel).number(side).endLine()
		}
		name, lower, upper := w.rows.at(i), asBound(w.p.RowLower[i]), asBound(w.p.RowUpper[i])
		switch {
		case lower == upper:
			row(name, " = ", lower)
		case math.IsInf(upper, 1):
			row(name, " >= ", lower)
		case math.IsInf(lower, -1):
			row(name, " <= ", upper)
		default:
			second, err := w.rows.add(name)
			if err != nil {
				return err
			}
			row(name, " >= ", lower)
			row(second, " <= ", upper)
		}
	}
	return nil
}

func (w *lpWriter) isBinary(j int) bool {
	return w.p.Kinds[j] == model.Integer && w.p.ColLower[j] == 0 && w.p.ColUpper[j] == 1
}

func (w *lpWriter) bounds() {
	open := w.section("Bounds")
	for j := range w.p.NumCols() {
		name, lower, upper := w.cols.at(j), asBound(w.p.ColLower[j]), asBound(w.p.ColUpper[j])
		switch {
		case w.isBinary(j), lower == 0 && math.IsInf(upper, 1):
		case lower == upper:
			open().text(" ").name(name).text(" = ").number(lower).endLine()
		case math.IsInf(lower, -1) && math.IsInf(upper, 1):
			open().text(" ").name(name).line(" free")
		case math.IsInf(upper, 1):
			open().text(" ").name(name).text(" >= ").number(lower).endLine()
		case math.IsInf(lower, -1):
			open().text(" -inf <= ").name(name).text(" <= ").number(upper).endLine()
		default:
			open().text(" ").number(lower).text(" <= ").name(name).text(" <= ").number(upper).endLine()
		}
	}
}

func (w *lpWriter) list(header string, has func(j int) bool) {
	open := w.section(header)
	for j := range w.p.NumCols() {
		if has(j) {
			open()
			w.wrap().text(" ").name(w.cols.at(j))
		}
	}
	if w.width() > 0 {
		w.endLine()
	}
}

func (w *lpWriter) orderedSets() {
	open := w.section("SOS")
	for k, set := range w.p.Sets {
		open().text(" ").name(w.sets[k]).text(": S").number(float64(set.Order)).text("::")
		for place, j := range set.Cols {
			w.wrap().text(" ").name(w.cols.at(int(j))).text(":").number(float64(place + 1))
		}
		w.endLine()
	}
}
