package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"github.com/fathom-mip/fathom/model"
)

type mpsSection uint8

// The sections of an MPS file. Those up to mpsColumns come in this order.
const (
	mpsNone mpsSection = iota
	mpsName
	mpsSense
	mpsObjectiveName
	mpsRows
	mpsColumns
	mpsRHS
	mpsRanges
	mpsBounds
	mpsSOS
	mpsIndicators
	mpsQuadratic
	mpsUnsupported
	mpsEnd
)

func mpsKeyword(word []byte) mpsSection {
	var buf [longestKeyword]byte
	switch string(folded(&buf, word)) {
	case "name":
		return mpsName
	case "objsense", "objsens":
		return mpsSense
	case "objname":
		return mpsObjectiveName
	case "rows", "lazycons", "usercuts":
		return mpsRows
	case "columns":
		return mpsColumns
	case "rhs":
		return mpsRHS
	case "ranges":
		return mpsRanges
	case "bounds":
		return mpsBounds
	case "sos", "sets":
		return mpsSOS
	case "indicators":
		return mpsIndicators
	case "quadobj", "qmatrix", "qsection", "qcmatrix":
		return mpsQuadratic
	case "csection", "gencons", "pwlobj", "pwlnam", "pwlcon", "scenarios":
		return mpsUnsupported
	case "endata":
		return mpsEnd
	}
	return mpsNone
}

// mpsReader reads fixed and free MPS alike. A line is first cut at its blanks.
// Only if that makes no sense is it cut at the fixed columns, where names can
// hold blanks. So a line's handler changes nothing until it has understood the line.
type mpsReader struct {
	draft
	section     mpsSection
	blankNames  bool // a line has needed the fixed columns, so they are tried first
	senseGiven  bool
	pulpComment int // the line of a "*SENSE:Maximize" comment

	rowNames      nameTable
	rows          []mpsRow   // N rows included
	sides         []rowSides // parallel to rows, once the columns are closed
	objective     int32      // index into rows, or -1
	objectiveName string

	col       int32 // of the previous line in COLUMNS, or -1
	inMarker  bool
	entries   entryList
	scattered map[[2]int32]bool // all entries, once a column has come in two pieces

	rhsSet, rangeSet, boundSet vectorChoice
	hessian                    hessianEntries
}

func readMPS(src *source, maximize bool) (*model.Problem, error) {
	r := &mpsReader{draft: newDraft(src), objective: -1, col: -1}
	r.rowNames = newNameTable("rows", src.limits.Rows+1, src.limits.NameBytes)
	src.census = r.census
	var f fields
	for r.section != mpsEnd {
		line, ok := src.next()
		if !ok {
			return nil, src.errorf("no ENDATA: the file may be cut short")
		}
		if len(line) > 0 && line[0] == '*' {
			r.comment(line)
			continue
		}
		if f.split(line); f.count == 0 {
			continue
		}
		var err error
		if section := r.header(&f); section != mpsNone {
			err = r.enter(section, &f)
		} else {
			err = r.data(&f)
		}
		if err != nil {
			return nil, r.explain(err, line)
		}
	}
	if err := r.trailer(); err != nil {
		return nil, err
	}
	if r.pulpComment > 0 && !r.senseGiven && !maximize {
		src.warnAt(r.pulpComment, "a comment says to maximise, but there is no OBJSENSE section, so the objective is minimised; --maximize overrides that")
	}
	return r.problem()
}

// explain places an error, and adds what may lie behind it.
func (r *mpsReader) explain(err error, text []byte) error {
	err = withInvisible(err, text)
	line := r.src.line
	if _, more := r.src.next(); !more && r.section != mpsEnd {
		return r.src.errorAt(line, "%w; and there is no ENDATA: the file may be cut short", err)
	}
	return r.src.errorAt(line, "%w", err)
}

func (r *mpsReader) comment(line []byte) {
	if r.section < mpsRows && is(bytes.TrimSpace(line), "*sense:maximize") {
		r.pulpComment = r.src.line
	}
}

// header returns the section that a line opens, if it opens one. Free files
// need not indent their data, so a keyword with more behind it may be a name.
func (r *mpsReader) header(f *fields) mpsSection {
	indented := f.edges[0] > 0
	if f.count > 1 && indented && r.section >= mpsRows {
		return mpsNone
	}
	section := mpsKeyword(f.at(0))
	switch {
	case f.count == 1, r.section < mpsRows:
		return section
	case f.count == 2 && (section == mpsSense || section == mpsQuadratic), section == mpsUnsupported:
		return section
	case f.count == 2 && section == mpsRows && r.section == mpsRows && isLevel(f.at(1)): // Gurobi's "LAZYCONS 2"
		return section
	}
	return mpsNone
}

func (r *mpsReader) enter(section mpsSection, f *fields) error {
	switch {
	case section == mpsUnsupported:
		return fmt.Errorf("section %s is not supported", f.at(0))
	case section == mpsSense:
	case section <= mpsColumns && r.col >= 0, section <= mpsColumns && r.p.Cost != nil:
		return fmt.Errorf("section %s is out of place: the order is NAME, OBJSENSE, ROWS, COLUMNS, then the rest", f.at(0))
	case section == mpsObjectiveName && len(r.rows) > 0:
		return errors.New("OBJNAME must come before ROWS")
	case section > mpsColumns && r.p.Cost == nil:
		r.closeColumns()
	}
	r.section = section
	switch {
	case section == mpsQuadratic:
		return r.openQuadratic(f)
	case f.count == 1:
	case section == mpsName:
		r.p.Name = string(bytes.TrimSuffix(bytes.TrimSpace(f.line[f.edges[2]:]), []byte(freeMark)))
	case section == mpsSense:
		return r.sense(f.at(1))
	case section == mpsObjectiveName:
		r.objectiveName = string(f.at(1))
	}
	return nil
}

// data handles a line within a section.
func (r *mpsReader) data(f *fields) error {
	var fixed fields
	if r.blankNames && fixed.splitFixed(f.line) && fixed.count != f.count {
		err := r.record(&fixed)
		if err != nil && !errors.Is(err, ErrTooLarge) && r.record(f) == nil {
			return nil
		}
		return err
	}
	err := r.record(f)
	if err == nil || errors.As(err, new(finalError)) || errors.Is(err, ErrTooLarge) {
		return err
	}
	count := f.count
	if f.at(0)[0] == '*' || f.dropComment() && r.record(f) == nil {
		return nil
	}
	if fixed.splitFixed(f.line) && fixed.count != count && r.record(&fixed) == nil {
		r.blankNames = true
		return nil
	}
	if count == 1 && f.edges[0] == 0 && r.section != mpsSense {
		return fmt.Errorf("unknown section %s", quote(f.at(0)))
	}
	if errors.As(err, new(shapeError)) {
		return fmt.Errorf("%w, but this one has %d fields (a name can hold blanks only in the columns of the fixed format)", err, count)
	}
	return err
}

// shapeError says which fields a line should have had.
type shapeError string

func (e shapeError) Error() string { return string(e) }

// finalError is a fault in a line that was understood, so that no other way of cutting it is tried.
type finalError struct{ error }

func (e finalError) Unwrap() error { return e.error }

func final(err error) error {
	if err == nil {
		return nil
	}
	return finalError{err}
}

func (r *mpsReader) record(f *fields) error {
	switch r.section {
	case mpsColumns:
		return r.columnLine(f)
	case mpsRows:
		return r.rowLine(f)
	case mpsRHS, mpsRanges:
		return r.sideLine(f)
	case mpsBounds:
		return r.boundLine(f)
	case mpsSOS:
		return r.setLine(f)
	case mpsIndicators:
		return r.indicatorLine(f)
	case mpsQuadratic:
		return r.quadraticLine(f)
	case mpsSense:
		return r.sense(bytes.TrimSpace(f.line))
	case mpsObjectiveName:
		r.objectiveName = string(bytes.TrimSpace(f.line))
		return nil
	}
	return fmt.Errorf("expected a section such as NAME or ROWS, found %s", quote(bytes.TrimSpace(f.line)))
}

func (r *mpsReader) sense(word []byte) error {
	switch lpKeyword(word) {
	case lpMaximize:
		r.p.Maximize = true
	case lpMinimize:
		r.p.Maximize = false
	default:
		return fmt.Errorf("OBJSENSE must be MAX or MIN, not %s", quote(word))
	}
	r.senseGiven = true
	return nil
}

// trailer reads what follows ENDATA, where some files keep a quadratic objective and gzip its checksum.
func (r *mpsReader) trailer() error {
	var f fields
	for warned := false; ; {
		line, ok := r.src.next()
		if !ok {
			return nil
		}
		if f.split(line); f.count == 0 || f.at(0)[0] == '*' {
			continue
		}
		if mpsKeyword(f.at(0)) == mpsQuadratic {
			return r.src.locate(errors.New("a quadratic section after ENDATA is not read; move it before ENDATA"))
		}
		if !warned {
			r.src.warnf("the text after ENDATA is ignored")
			warned = true
		}
	}
}

// problem assembles what has been read.
func (r *mpsReader) problem() (*model.Problem, error) {
	p := r.p
	if r.objectiveName != "" && r.objective < 0 {
		return nil, r.src.errorAt(0, "OBJNAME names %s, which is not an N row", quote(r.objectiveName))
	}
	if err := r.settleQuadratic(); err != nil {
		return nil, err
	}
	for _, m := range r.loneNegativeUppers() {
		p.ColLower[m.id] = math.Inf(-1)
		r.src.warnAbout(m.line, "column %s has a negative upper bound and no lower bound, so its lower bound is -infinity, not 0", r.cols.at(int(m.id)))
	}
	for j, flags := range r.flags {
		if flags == whole { // between markers, and absent from BOUNDS
			p.ColUpper[j] = 1
		}
	}

	names := nameList{make([]byte, 0, len(r.rowNames.text)), make([]int32, 0, len(r.rows))}
	p.RowLower, p.RowUpper = make([]float64, 0, len(r.rows)), make([]float64, 0, len(r.rows))
	p.Rows.Start = make([]int32, 1, len(r.rows)+1)
	var size int32
	index := make([]int32, len(r.rows)) // of each row in the problem, which has no N rows
	for i := range r.sides {
		row := &r.sides[i]
		if row.sense == 'n' {
			continue
		}
		if i%(1<<16) == 0 && r.src.stopped() {
			return nil, r.src.err
		}
		lower, upper := row.interval()
		if unreachable(lower, upper) {
			return nil, r.src.errorAt(int(row.line), "%w", unreachableError("row", r.rowNames.at(i)))
		}
		index[i] = int32(names.len())
		names.append(r.rowNames.at(i))
		p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
		size += r.rows[i].size
		p.Rows.Start = append(p.Rows.Start, size)
	}
	for k := range p.Indicators {
		p.Indicators[k].Row = index[p.Indicators[k].Row]
	}
	if r.objective >= 0 {
		p.Offset = 0 - r.sides[r.objective].rhs
	}
	r.fillMatrix(index, int(size))
	return r.finish(names)
}

// fillMatrix sorts the entries by row, with one counting pass. It uses up index.
func (r *mpsReader) fillMatrix(index []int32, size int) {
	const objective, dropped = -1, -2
	m := &r.p.Rows
	next := index // where each row's next entry goes
	for i, row := range r.rows {
		if next[i] = m.Start[index[i]]; row.sense == 'n' {
			next[i] = dropped
		}
	}
	if r.objective >= 0 {
		next[r.objective] = objective
	}
	m.Index, m.Value = make([]int32, size), make([]float64, size)
	for _, block := range r.entries.all() {
		if r.src.stopped() {
			return
		}
		for _, e := range block {
			switch at := next[e.row]; {
			case e.value == 0:
			case at >= 0:
				m.Index[at], m.Value[at] = e.col, e.value
				next[e.row]++
			case at == objective:
				r.p.Cost[e.col] = e.value
			}
		}
	}
}
