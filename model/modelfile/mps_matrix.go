package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
)

// mpsRow is what ROWS and COLUMNS say of a row. It is small, since every entry looks at it.
type mpsRow struct {
	lastCol int32 // the last column with an entry here, or -1
	size    int32 // entries that are not zero
	sense   byte  // 'n', 'l', 'g' or 'e'
}

// rowSides is what the later sections say of a row.
type rowSides struct {
	rhs, span                     float64
	line                          int32 // the last that gave it a right-hand side or range
	sense                         byte
	hasRHS, hasSpan, hasIndicator bool
}

// interval returns the bounds of a row's activity.
func (row *rowSides) interval() (lower, upper float64) {
	rhs, width := asBound(row.rhs), math.Abs(asBound(row.span))
	if !row.hasSpan && row.sense != 'e' {
		width = math.Inf(1)
	}
	below := row.sense == 'l' || row.sense == 'e' && row.span < 0
	switch {
	case below && math.IsInf(width, 1):
		return -width, rhs
	case below:
		return rhs - width, rhs
	case math.IsInf(width, 1):
		return rhs, width
	}
	return rhs, rhs + width
}

type entry struct {
	row, col int32
	value    float64
}

// entryList collects entries in blocks, so that growing never copies them.
type entryList struct {
	full [][]entry
	last []entry
}

func (l *entryList) add(e entry) {
	if len(l.last) == cap(l.last) {
		const smallest, largest = 1 << 8, 1 << 16
		l.full = append(l.full, l.last)
		l.last = make([]entry, 0, min(max(2*len(l.last), smallest), largest))
	}
	l.last = append(l.last, e)
}

func (l *entryList) all() [][]entry { return append(slices.Clip(l.full), l.last) }

func (r *mpsReader) rowLine(f *fields) error {
	sense := lowerCase(f.at(0)[0])
	// Gurobi gives each of several objectives a priority, a weight and two tolerances.
	if f.count == 6 && sense == 'n' {
		return errors.New("several objectives with priorities are not supported")
	}
	if f.count != 2 {
		return shapeError("a line in ROWS needs a type (N, L, G or E) and a name")
	}
	if len(f.at(0)) != 1 || sense != 'n' && sense != 'l' && sense != 'g' && sense != 'e' {
		return fmt.Errorf("unknown row type %s: expected N, L, G or E", quote(f.at(0)))
	}
	name := f.at(1)
	isObjective := sense == 'n' && r.objective < 0 && (r.objectiveName == "" || r.objectiveName == string(name))
	if most := r.src.limits.Rows; !isObjective && len(r.rows)-int(min(r.objective+1, 1)) >= most {
		return tooLarge(most, "rows")
	}
	i, fresh, err := r.rowNames.intern(name)
	switch {
	case err != nil:
		return err
	case !fresh:
		return fmt.Errorf("row %s is declared twice", quote(name))
	case isObjective:
		r.objective = i
	case sense == 'n':
		r.src.warnAbout(r.src.line, "row %s is a further N row, and is ignored", name)
	}
	r.rows = push(r.rows, mpsRow{lastCol: -1, sense: sense})
	r.src.items++
	return nil
}

func undeclaredRow(name []byte) error {
	return fmt.Errorf("row %s is not declared in ROWS", quote(name))
}

// rowValues reads the one or two pairs of a row and a number that start at field from.
func (r *mpsReader) rowValues(f *fields, from int, pairs *[2]entry) ([]entry, error) {
	n := 0
	for k := from; k+1 < f.count; k += 2 {
		i, ok := r.rowNames.find(f.at(k))
		if !ok {
			return nil, undeclaredRow(f.at(k))
		}
		value, ok := parseNumber(f.at(k + 1))
		if !ok {
			return nil, numberError(f.at(k + 1))
		}
		pairs[n] = entry{row: i, value: value}
		n++
	}
	return pairs[:n], nil
}

func (r *mpsReader) columnLine(f *fields) error {
	if f.count >= 2 && isMarker(f.at(f.count-2)) {
		if done, err := r.marker(f.at(f.count - 1)); done {
			return err
		}
	}
	if f.count != 3 && f.count != 5 {
		return shapeError("a line in COLUMNS needs a column, then one or two pairs of a row and a number")
	}
	var pairs [2]entry
	entries, err := r.rowValues(f, 1, &pairs)
	if err != nil {
		return err
	}
	name := f.at(0)
	if r.col < 0 || !bytes.Equal(name, r.cols.at(int(r.col))) {
		if err := r.startColumn(name); err != nil {
			return err
		}
	}
	for _, e := range entries {
		e.col = r.col
		row := &r.rows[e.row]
		if row.lastCol == e.col || r.scattered != nil && r.repeats(e) {
			return final(fmt.Errorf("column %s has two entries in row %s", quote(name), quote(r.rowNames.at(int(e.row)))))
		}
		if math.IsInf(e.value, 0) {
			return final(fmt.Errorf("column %s has an infinite coefficient in row %s", quote(name), quote(r.rowNames.at(int(e.row)))))
		}
		if e.row != r.objective {
			if err := r.countNonzero(); err != nil {
				return err
			}
		}
		row.lastCol = e.col
		if e.value != 0 {
			row.size++
		}
		r.entries.add(e)
	}
	return nil
}

func isMarker(field []byte) bool {
	switch len(field) {
	case len("'marker'"):
		return field[0] <= '\'' && is(field[1:7], "marker")
	case len("marker"):
		return is(field, "marker")
	}
	return false
}

// marker handles the last field of a marker line. A number there shows that MARKER was a row's name.
func (r *mpsReader) marker(kind []byte) (done bool, err error) {
	switch word := bytes.Trim(kind, `'"`); {
	case is(word, "intorg"):
		r.inMarker = true
	case is(word, "intend"):
		r.inMarker = false
	default:
		_, isNumber := parseNumber(kind)
		return !isNumber, fmt.Errorf("marker %s is not supported: expected 'INTORG' or 'INTEND'", quote(kind))
	}
	return true, nil
}

func (r *mpsReader) startColumn(name []byte) error {
	j, fresh, err := r.cols.intern(name)
	if err != nil {
		return err
	}
	r.col = j
	if fresh {
		r.flags = push(r.flags, 0)
		r.src.items++
		if c, found := invisibleEdge(name); found && r.src.listing() {
			r.src.warnf("the name of column %s starts or ends with %s, which is read as a part of it", quote(name), characterName(c))
		}
	} else if r.scattered == nil {
		// A row's last column no longer shows every entry that is given twice.
		r.scattered = map[[2]int32]bool{}
		for _, block := range r.entries.all() {
			for k := 0; k < len(block) && (k%1024 != 0 || !r.src.stopped()); k++ {
				r.repeats(block[k])
			}
		}
	}
	if r.inMarker {
		r.flags[j] |= whole
	}
	return nil
}

// repeats notes an entry of a file with scattered columns, and reports whether it was there before.
func (r *mpsReader) repeats(e entry) bool {
	before := len(r.scattered)
	r.scattered[[2]int32{e.row, e.col}] = true
	return len(r.scattered) == before
}

// closeColumns gives the columns, now that they are all known, their default bounds, and the rows their sides.
func (r *mpsReader) closeColumns() {
	r.sides = make([]rowSides, len(r.rows))
	for i, row := range r.rows {
		r.sides[i].sense = row.sense
	}
	n := r.cols.len()
	r.p.Cost, r.p.ColLower = make([]float64, n), make([]float64, n)
	r.p.ColUpper = slices.Repeat([]float64{math.Inf(1)}, n)
}
