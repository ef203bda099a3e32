package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
)

// vectorChoice picks the first of the named sets in an RHS, RANGES or BOUNDS section.
type vectorChoice struct{ first, lastSkipped string }

// accepts reports whether a line of the named set counts. One without a name always does.
func (v *vectorChoice) accepts(src *source, section string, name []byte) bool {
	if v.first == "" {
		v.first = string(name)
	}
	if len(name) == 0 || v.first == string(name) {
		return true
	}
	if v.lastSkipped != string(name) {
		v.lastSkipped = string(name)
		src.warnf("%s set %s is ignored; only the first, %s, is used", section, quote(name), quote(v.first))
	}
	return false
}

// sideLine handles a line of RHS or RANGES.
func (r *mpsReader) sideLine(f *fields) error {
	section, choice := "RHS", &r.rhsSet
	if r.section == mpsRanges {
		section, choice = "RANGES", &r.rangeSet
	}
	if f.count < 2 || f.count > 5 {
		return shapeError("a line in " + section + " needs a set name, then one or two pairs of a row and a number")
	}
	var pairs [2]entry
	entries, err := r.rowValues(f, f.count%2, &pairs)
	if err != nil {
		return err
	}
	if f.count%2 == 1 && !choice.accepts(r.src, section, f.at(0)) {
		return nil
	}
	for _, e := range entries {
		row, name := &r.sides[e.row], r.rowNames.at(int(e.row))
		row.line = int32(r.src.line)
		switch {
		case r.section == mpsRHS && e.row == r.objective && math.IsInf(e.value, 0):
			return final(errors.New("the objective's constant is infinite"))
		case r.section == mpsRHS:
			if row.hasRHS {
				r.src.warnAbout(r.src.line, "the right-hand side of row %s is given twice; the last one holds", name)
			}
			row.rhs, row.hasRHS = e.value, true
		case row.sense == 'n':
			r.src.warnAbout(r.src.line, "the range of N row %s is ignored", name)
		default:
			if row.hasSpan {
				r.src.warnAbout(r.src.line, "the range of row %s is given twice; the last one holds", name)
			}
			row.span, row.hasSpan = e.value, true
		}
	}
	return nil
}

// boundType is the effect of one type of line in BOUNDS.
type boundType struct {
	sides, kind  colFlags
	lower, upper float64 // unless the line's number replaces them
	takesNumber  bool
	needsNumber  bool
}

func boundTypeOf(word []byte) (t boundType, ok bool) {
	const both = hasLower | hasUpper
	inf := math.Inf(1)
	var buf [longestKeyword]byte
	switch string(folded(&buf, word)) {
	case "up":
		return boundType{sides: hasUpper, takesNumber: true, needsNumber: true}, true
	case "lo":
		return boundType{sides: hasLower, takesNumber: true, needsNumber: true}, true
	case "fx":
		return boundType{sides: both, takesNumber: true, needsNumber: true}, true
	case "ui":
		return boundType{sides: hasUpper, kind: whole, takesNumber: true, needsNumber: true}, true
	case "li":
		return boundType{sides: hasLower, kind: whole, takesNumber: true, needsNumber: true}, true
	case "sc":
		return boundType{sides: hasUpper, kind: semi, upper: inf, takesNumber: true}, true
	case "si":
		return boundType{sides: hasUpper, kind: semi | whole, upper: inf, takesNumber: true}, true
	case "bv":
		return boundType{sides: both, kind: whole, upper: 1}, true
	case "fr":
		return boundType{sides: both, lower: -inf, upper: inf}, true
	case "mi":
		return boundType{sides: hasLower, lower: -inf}, true
	case "pl":
		return boundType{sides: hasUpper, upper: inf}, true
	}
	return t, false
}

func (r *mpsReader) boundLine(f *fields) error {
	t, ok := boundTypeOf(f.at(0))
	if !ok {
		return fmt.Errorf("unknown bound type %s", quote(f.at(0)))
	}
	if f.count < 2 || f.count > 4 || f.count == 2 && t.needsNumber {
		return shapeError("a line in BOUNDS needs a type, a set name, a column and, for most types, a number")
	}
	// Of three fields, either the set's name or the number is missing.
	at := min(f.count-1, 2)
	if f.count == 3 {
		_, lastIsColumn := r.cols.find(f.at(2))
		_, lastIsNumber := parseNumber(f.at(2))
		if t.needsNumber && lastIsColumn && !lastIsNumber {
			return fmt.Errorf("the %s bound of column %s has no number", f.at(0), quote(f.at(2)))
		}
		if t.needsNumber || !lastIsColumn && lastIsNumber {
			at = 1
		}
	}
	j, err := r.declaredColumn(f.at(at))
	if err != nil {
		return err
	}
	if at+1 < f.count {
		value, ok := parseNumber(f.at(at + 1))
		if !ok {
			return numberError(f.at(at + 1))
		}
		if t.takesNumber {
			t.lower, t.upper = value, value
		}
	}
	if at == 2 && !r.boundSet.accepts(r.src, "BOUNDS", f.at(1)) {
		return nil
	}
	r.flags[j] |= t.kind
	return final(r.setBounds(j, t.sides, t.lower, t.upper))
}

func (r *mpsReader) declaredColumn(name []byte) (int32, error) {
	j, ok := r.cols.find(name)
	if !ok {
		return 0, fmt.Errorf("column %s is not declared in COLUMNS", quote(name))
	}
	return j, nil
}

// setLine handles a line of the SOS section. A set starts with "S1 [SOS] [name]
// [priority]" or the same with S2, and a member is "[set] column weight" or "column:weight".
func (r *mpsReader) setLine(f *fields) error {
	if order := setOrder(f.at(0)); order > 0 && !r.isMember(f) {
		name := f.at(min(1, f.count-1))
		if f.count > 2 && is(name, "sos") {
			name = f.at(2)
		}
		return r.openSet(string(name), order)
	}
	if len(r.p.Sets) == 0 {
		return fmt.Errorf("expected S1 or S2 to start an ordered set, found %s", quote(f.at(0)))
	}
	name, number := f.at(max(f.count-2, 0)), f.at(f.count-1)
	if colon := bytes.LastIndexByte(number, ':'); colon > 0 && f.count <= 2 {
		name, number = number[:colon], number[colon+1:]
	} else if f.count != 2 && f.count != 3 {
		return errors.New("a member of an ordered set needs a column and a weight")
	}
	j, err := r.declaredColumn(name)
	if err != nil {
		return err
	}
	weight, ok := parseNumber(number)
	if !ok {
		return numberError(number)
	}
	return final(r.addMember(j, weight))
}

// isMember reports whether a line that starts with S1 or S2 does so because a
// column, or the open set, has that name. Only a header starts in the type field.
func (r *mpsReader) isMember(f *fields) bool {
	if f.count < 2 || f.count > 3 || len(r.p.Sets) == 0 || f.edges[0] == 1 {
		return false
	}
	_, isColumn := r.cols.find(f.at(f.count - 2))
	_, isNumber := parseNumber(f.at(f.count - 1))
	return isColumn && isNumber
}

// setOrder returns 1 for S1, 2 for S2 and otherwise 0.
func setOrder(word []byte) int {
	if is(word, "s1") || is(word, "s2") {
		return int(word[1] - '0')
	}
	return 0
}

func (r *mpsReader) indicatorLine(f *fields) error {
	if f.count != 4 || !is(f.at(0), "if") {
		return shapeError("a line in INDICATORS needs IF, a row, a column, and 0 or 1")
	}
	i, ok := r.rowNames.find(f.at(1))
	if !ok {
		return undeclaredRow(f.at(1))
	}
	value, ok := parseNumber(f.at(3))
	if !ok {
		return numberError(f.at(3))
	}
	j, err := r.declaredColumn(f.at(2))
	if err != nil {
		return err
	}
	switch row := &r.sides[i]; {
	case row.sense == 'n':
		return fmt.Errorf("row %s is an N row, and cannot have an indicator", quote(f.at(1)))
	case row.hasIndicator:
		return fmt.Errorf("row %s has two indicators", quote(f.at(1)))
	default:
		row.hasIndicator = true
	}
	return final(r.addIndicator(i, j, value))
}
