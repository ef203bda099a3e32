package modelfile

import (
	"errors"
	"fmt"
	"math"

	"github.com/fathom-mip/fathom/internal/linalg/psd"
)

var errQuadratic = errors.New("quadratic terms are supported only in the objective, and in an LP file only between [ and ]")

// hessianEntries is what the quadratic section of an MPS file has given of Q, for the term ½xᵀQx.
type hessianEntries struct {
	keyword string // QUADOBJ has one triangle, QMATRIX both, and QSECTION either
	given   map[[2]int32]bool
	lines   []int
}

// openQuadratic handles the heading of a quadratic section.
func (r *mpsReader) openQuadratic(f *fields) error {
	var buf [longestKeyword]byte
	keyword := string(folded(&buf, f.at(0)))
	ofObjective := keyword != "qcmatrix"
	if f.count > 1 {
		i, known := r.rowNames.find(f.at(1))
		ofObjective = ofObjective && known && i == r.objective
	}
	switch {
	case !ofObjective:
		return fmt.Errorf("section %s: quadratic rows are not supported, only a quadratic objective", f.at(0))
	case r.hessian.given != nil:
		return fmt.Errorf("section %s: the objective has a quadratic section already", f.at(0))
	}
	r.hessian = hessianEntries{keyword: keyword, given: map[[2]int32]bool{}}
	return nil
}

// quadraticLine handles "column column value [column value]".
func (r *mpsReader) quadraticLine(f *fields) error {
	if f.count != 3 && f.count != 5 {
		return shapeError("a line of a quadratic section needs two columns and a number")
	}
	i, err := r.declaredColumn(f.at(0))
	if err != nil {
		return err
	}
	entries := make([]psd.Product, 0, 2)
	for k := 1; k < f.count; k += 2 {
		j, err := r.declaredColumn(f.at(k))
		if err != nil {
			return err
		}
		value, ok := parseNumber(f.at(k + 1))
		if !ok {
			return numberError(f.at(k + 1))
		}
		entries = append(entries, psd.Product{I: i, J: j, Coef: value})
	}
	for _, e := range entries {
		if r.hessian.given[[2]int32{e.I, e.J}] {
			return final(fmt.Errorf("%s is given twice", r.entryName(e.I, e.J)))
		}
		r.hessian.given[[2]int32{e.I, e.J}], r.hessian.lines = true, append(r.hessian.lines, r.src.line)
		if err := r.addProduct(e); err != nil {
			return final(err)
		}
	}
	return nil
}

func (d *draft) entryName(i, j int32) string {
	return fmt.Sprintf("the quadratic entry of %s and %s", quote(d.cols.at(int(i))), quote(d.cols.at(int(j))))
}

func (d *draft) addProduct(p psd.Product) error {
	if math.IsInf(p.Coef, 0) {
		return fmt.Errorf("%s is infinite", d.entryName(p.I, p.J))
	}
	d.quadratic = append(d.quadratic, p)
	return d.countNonzero()
}

// settleQuadratic turns the entries of Q into the products that they stand for.
func (r *mpsReader) settleQuadratic() error {
	h, mirrored, lone := &r.hessian, -1, -1
	for k, e := range r.quadratic {
		switch {
		case e.I == e.J || e.Coef == 0:
		case h.given[[2]int32{e.J, e.I}]:
			mirrored = k
		default:
			lone = k
		}
	}
	fault := func(k int, text string) error {
		return r.src.errorAt(h.lines[k], "%s %s", r.entryName(r.quadratic[k].I, r.quadratic[k].J), text)
	}
	switch {
	case mirrored >= 0 && h.keyword == "quadobj":
		return fault(mirrored, "is given in both orders, but QUADOBJ holds one triangle; call the section QMATRIX if it has both")
	case lone >= 0 && (h.keyword == "qmatrix" || mirrored >= 0):
		return fault(lone, "is given in one order only, but the section holds both triangles; call it QUADOBJ if it has one")
	}
	for k, e := range r.quadratic {
		if e.I == e.J || mirrored >= 0 {
			r.quadratic[k].Coef /= 2
		}
	}
	return nil
}

// quadratic writes the lower triangle of Q.
func (w *mpsWriter) quadratic() {
	open := w.section("QUADOBJ")
	for i := range w.p.Quadratic.Len() {
		index, value := w.p.Quadratic.Row(i)
		for k, j := range index {
			if int(j) >= i {
				open()
				w.entry(w.cols.at(i), w.cols.at(int(j)), value[k])
			}
		}
	}
}
