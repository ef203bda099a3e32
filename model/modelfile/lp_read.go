package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/fathom-mip/fathom/model"
)

// lpReader reads the CPLEX dialect of the LP format.
type lpReader struct {
	draft
	lpScanner
	rows     nameTable // the names that rows were given
	rowNames nameList  // one for each row, empty if it was given none
	position []int32   // of each column's last entry in the matrix, plus one
	name     []byte    // of the statement being read

	section      lpSection // lpNone in the objective
	heading      heading
	opened       [lpEnd + 1]bool
	indentsLists bool // a line in a list of columns was indented
	flushLists   bool // one was not
	indentsRows  bool // the objective is indented
	byPuLP       bool // the file starts as those do that PuLP writes
	glued        []gluedLabel
	products     []mention // columns with * or ^ in their names
}

func readLP(src *source) (*model.Problem, error) {
	r := &lpReader{draft: newDraft(src), lpScanner: lpScanner{in: src}}
	r.rows = newNameTable("rows", src.limits.Rows, src.limits.NameBytes)
	r.p.Rows.Start = []int32{0}
	src.census = r.census
	if err := r.sections(); err != nil {
		return nil, r.explain(err)
	}
	if r.peek() != 0 {
		src.warnf("the text after End is ignored")
		for more := true; more; { // Gzip has its checksum last.
			_, more = src.next()
		}
	}
	for _, m := range r.loneNegativeUppers() {
		src.warnAbout(m.line, "column %s has a negative upper bound, but its lower bound stays 0, so no value fits; give it a lower bound such as -inf", r.cols.at(int(m.id)))
	}
	return r.finish(r.completeRowNames())
}

func (r *lpReader) sections() error {
	if err := r.objective(); err != nil {
		return err
	}
	for r.section != lpEnd {
		if r.peek() == 0 {
			return errors.New("no End: the file may be cut short")
		}
		var err error
		switch next, length, doubtful := r.header(r.section); {
		case doubtful:
			err = r.settle(next, length)
		case next != lpNone:
			if err = refuseSection(next, r.rest[:length]); err == nil {
				r.open(next, length)
			}
		case r.section == lpConstraints || r.section == lpSOS:
			err = r.constraint()
		case r.section == lpBounds:
			err = r.bound()
		case r.section != lpNone:
			err = r.declaration()
		default:
			err = r.expected("+, - or Subject To")
		}
		if err != nil {
			return err
		}
	}
	return r.checkNames()
}

func (r *lpReader) objective() error {
	first, _ := r.src.next()
	marked := bytes.HasPrefix(first, []byte(`\* `)) && bytes.HasSuffix(bytes.TrimSpace(first), []byte(`*\`))
	r.src.unread()
	section, length := r.keyword()
	if section != lpMinimize && section != lpMaximize {
		return r.expected("Minimize or Maximize")
	}
	r.p.Maximize = section == lpMaximize
	sense := string(r.take(length))
	r.accept(":")
	if r.accept("multi-objectives") {
		return errors.New("several objectives with priorities are not supported")
	}
	r.peek()
	r.indentsRows = r.fresh && r.indented
	r.byPuLP = marked && (sense == "Minimize" || sense == "Maximize") && r.fresh && !r.indented
	if section, length := r.keyword(); section != lpConstraints || r.byPuLP && len(r.token()) > length {
		r.rowLabel()
	}
	constant, _, err := r.expression(true)
	if err != nil {
		return err
	}
	if math.IsInf(constant, 0) {
		return errors.New("the objective's constant is infinite")
	}
	m := &r.p.Rows
	for k, j := range m.Index {
		r.p.Cost[j], r.position[j] = m.Value[k]+0, 0
	}
	r.p.Offset, m.Index, m.Value, r.nonzeros = constant, m.Index[:0], m.Value[:0], len(r.quadratic)
	return nil
}

// expression adds a sum of terms to the open row. It returns the sum of the
// constants, and how many terms had a column.
func (r *lpReader) expression(inObjective bool) (constant float64, terms int, err error) {
	for first := true; ; first = false {
		sign, signed := r.signs()
		if !signed && (!first || inObjective && r.atHeader()) {
			return constant, terms, nil
		}
		if inObjective && r.peek() == '[' {
			if err := r.bracket(sign); err != nil {
				return 0, 0, err
			}
			continue
		}
		if r.byPuLP && r.atNumber() {
			if _, n := scanDecimal(r.rest); n < len(r.token()) {
				r.compact(r.token())
			}
		}
		value, hasNumber, err := r.unsigned()
		if err != nil {
			return 0, 0, err
		}
		var name []byte
		if !hasNumber {
			value = 1
		}
		times := hasNumber && r.accept("*")
		if !hasNumber || times || !inObjective || !r.atHeader() {
			name = r.columnName(signed || hasNumber)
		}
		switch {
		case len(name) > 0:
			terms++
			if err := r.term(sign*value, r.take(len(name))); err != nil {
				return 0, 0, err
			}
		case hasNumber && !times && !r.fresh && r.atNumber():
			return 0, 0, r.notAName()
		case hasNumber && !times:
			if constant += sign * value; math.IsNaN(constant) {
				return 0, 0, errors.New("infinite constants cancel")
			}
		case signed || times:
			return 0, 0, r.expected("a number or a name")
		default:
			return 0, 0, nil
		}
	}
}

// term adds value times a column to the open row.
func (r *lpReader) term(value float64, name []byte) error {
	j, err := r.column(name)
	if err != nil {
		return err
	}
	m := &r.p.Rows
	if at := r.position[j]; at > m.Start[len(m.Start)-1] {
		value += m.Value[at-1]
		m.Value[at-1] = value
	} else {
		m.Index, m.Value = push(m.Index, j), push(m.Value, value)
		r.position[j] = int32(len(m.Index))
		err = r.countNonzero()
	}
	if math.IsInf(value, 0) {
		return fmt.Errorf("column %s has an infinite coefficient", quote(name))
	}
	return err
}

// constraint reads a row, an indicator row or an ordered set.
func (r *lpReader) constraint() error {
	r.name = r.name[:0]
	if !r.atSet() {
		r.name = append(r.name, r.rowLabel()...)
	}
	if r.atSet() {
		return r.orderedSet()
	}
	if r.section == lpSOS {
		return r.expected("S1:: or S2::")
	}
	lower, upper, err := r.comparison()
	if err != nil {
		return err
	}
	if r.accept("<->") || r.accept("<-") {
		return errors.New("only indicators of the form \"b = 1 -> row\" are supported")
	}
	m := &r.p.Rows
	start := m.Start[len(m.Start)-1]
	if r.accept("->") {
		if len(m.Index) != int(start)+1 || m.Value[start] != 1 || lower != upper {
			return errors.New("an indicator's condition must be \"column = 0\" or \"column = 1\"")
		}
		if err := r.addIndicator(int32(m.Len()), m.Index[start], lower); err != nil {
			return err
		}
		r.position[m.Index[start]] = 0
		m.Index, m.Value = m.Index[:start], m.Value[:start]
		r.nonzeros--
		if lower, upper, err = r.comparison(); err != nil {
			return err
		}
	}
	if !r.lineEnds() && r.labelLength() == 0 {
		if next, _, _ := r.header(r.section); next == lpNone {
			return r.expected("the end of the line after the right-hand side, which must be one number")
		}
	}
	return r.closeRow(lower, upper)
}

// comparison reads "terms rel number", "number rel terms" or "number rel terms
// rel number" into the open row, and returns the bounds on the sum of its columns.
func (r *lpReader) comparison() (lower, upper float64, err error) {
	lower, upper = math.Inf(-1), math.Inf(1)
	apply := func(rel relation, side, constant float64) {
		if side = asBound(side); math.IsInf(constant, 0) {
			err = errors.New("a constant among the terms is infinite")
		}
		if rel&atLeast != 0 {
			lower = side - constant + 0
		}
		if rel&atMost != 0 {
			upper = side - constant + 0
		}
	}
	constant, terms, err := r.expression(false)
	if err != nil {
		return 0, 0, err
	}
	rel := r.relation()
	if rel == 0 {
		return 0, 0, r.expected("+, -, <=, >= or =")
	}
	if terms == 0 && !r.atLastNumber() {
		left, leftRel := constant, mirrored(rel)
		if constant, _, err = r.expression(false); err != nil {
			return 0, 0, err
		}
		apply(leftRel, left, constant)
		if rel = r.relation(); rel == 0 || err != nil {
			return lower, upper, err
		}
		if rel&leftRel != 0 {
			return 0, 0, errors.New("the two comparisons of a row must both be <= or both be >=")
		}
	}
	right, err := r.number("a number as the right-hand side")
	if err == nil {
		apply(rel, right, constant)
	}
	return lower, upper, err
}

// atLastNumber reports whether the line that comes next holds just one number.
func (r *lpReader) atLastNumber() bool {
	if r.peek() == 0 {
		return true
	}
	text := r.rest
	if text[0] == '+' || text[0] == '-' {
		text = skipBlanks(text[1:])
	}
	_, n := scanDecimal(text)
	if length := wordLength(text); n == 0 && isInfinity(text[:length]) {
		n = length
	}
	text = skipBlanks(text[n:])
	return n > 0 && (len(text) == 0 || text[0] == '\\')
}

func (r *lpReader) closeRow(lower, upper float64) error {
	p, m := r.p, &r.p.Rows
	if m.Len() >= r.src.limits.Rows {
		return tooLarge(r.src.limits.Rows, "rows")
	}
	if len(r.name) > 0 {
		if len(r.name) > r.src.limits.NameBytes-len(r.rowNames.text) {
			return tooLarge(r.src.limits.NameBytes, "bytes in the names of rows")
		}
		if _, fresh, err := r.rows.intern(r.name); err != nil {
			return err
		} else if !fresh {
			r.src.warnAbout(r.src.line, "two rows are named %s; both hold", r.name)
		}
	}
	if unreachable(lower, upper) {
		return unreachableError("row", r.name)
	}
	end := m.Start[len(m.Start)-1]
	for k := int(end); k < len(m.Index); k++ {
		j := m.Index[k]
		if r.position[j] = 0; m.Value[k] != 0 {
			m.Index[end], m.Value[end] = j, m.Value[k]
			end++
		}
	}
	m.Start, m.Index, m.Value = push(m.Start, end), m.Index[:end], m.Value[:end]
	p.RowLower, p.RowUpper = push(p.RowLower, lower), push(p.RowUpper, upper)
	r.rowNames.append(r.name)
	r.src.items++
	return nil
}

// completeRowNames calls the nth row cn if it has no name, with underscores added if that is taken.
func (r *lpReader) completeRowNames() nameList {
	if r.rows.len() == r.rowNames.len() {
		return r.rowNames
	}
	var names nameList
	var made []byte
	for i := range r.rowNames.len() {
		name := r.rowNames.at(i)
		if len(name) == 0 {
			made = strconv.AppendInt(append(made[:0], 'c'), int64(i+1), 10)
			for _, taken := r.rows.find(made); taken; _, taken = r.rows.find(made) {
				made = append(made, '_')
			}
			name = made
		}
		names.append(name)
	}
	return names
}

// atSet reports whether "S1::" or "S2::" comes next.
func (r *lpReader) atSet() bool {
	if r.peek()|0x20 != 's' || len(r.rest) < len("s1::") {
		return false
	}
	return setOrder(r.rest[:2]) > 0 && bytes.HasPrefix(skipBlanks(r.rest[2:]), []byte("::"))
}

// orderedSet reads "S1:: column:weight …".
func (r *lpReader) orderedSet() error {
	if err := r.openSet(string(r.name), setOrder(r.take(2))); err != nil {
		return err
	}
	r.accept("::")
	for r.atMember() {
		j, err := r.column(r.take(r.memberLength()))
		if err != nil {
			return err
		}
		r.accept(":")
		weight, err := r.number("a weight")
		if err != nil {
			return err
		}
		if err := r.addMember(j, weight); err != nil {
			return err
		}
	}
	return nil
}

// atMember reports whether "column:weight" comes next, and not the label of another statement.
func (r *lpReader) atMember() bool {
	n := r.memberLength()
	if n == 0 {
		return false
	}
	weight := skipBlanks(skipBlanks(r.rest[n:])[1:])
	if len(weight) == 0 || !isDigit(weight[0]) && !slices.Contains([]byte("+-."), weight[0]) {
		return false
	}
	if !r.fresh {
		return true
	}
	// Sets may stand among the rows, and "c: 2 x >= 1" starts like a member.
	code, _, _ := bytes.Cut(weight, []byte(`\`))
	return !bytes.ContainsAny(code, "<>=")
}

// bound reads "x free", "x rel number", "number rel x" or "number rel x rel number".
func (r *lpReader) bound() error {
	var sides colFlags
	var lower, upper float64
	apply := func(rel relation, value float64) {
		if sides |= rel; rel&atLeast != 0 {
			lower = value
		}
		if rel&atMost != 0 {
			upper = value
		}
	}
	if word := r.word(); len(word) == 0 || isInfinity(word) {
		value, err := r.number("a bound")
		if err != nil {
			return err
		}
		rel := r.relation()
		if rel == 0 {
			return r.expected("<=, >= or = (a bound has one column and no coefficient)")
		}
		apply(mirrored(rel), value)
	}
	j, err := r.nextColumn()
	if err != nil {
		return err
	}
	if sides == 0 && is(r.word(), "free") {
		r.take(len("free"))
		return r.setBounds(j, equalTo, math.Inf(-1), math.Inf(1))
	}
	line := r.src.line
	if rel := r.relation(); rel&sides != 0 {
		return errors.New("the two comparisons of a bound must both be <= or both be >=")
	} else if rel != 0 {
		value, err := r.number("a number as the bound")
		if err != nil {
			return err
		}
		apply(rel, value)
	} else if sides == 0 {
		return fmt.Errorf("after column %s on line %d: %w", quote(r.cols.at(int(j))), line, r.expected("<=, >=, = or free"))
	}
	return r.setBounds(j, sides, lower, upper)
}

func (r *lpReader) nextColumn() (int32, error) {
	name := r.columnName(false)
	if len(name) == 0 {
		return 0, r.notAName()
	}
	return r.column(r.take(len(name)))
}

func (r *lpReader) notAName() error {
	if r.atNumber() {
		return r.expected("the name of a column, which in an LP file cannot start with a digit")
	}
	return r.expected("the name of a column")
}

// declaration reads one name of a Generals, Binaries or Semi-continuous section.
func (r *lpReader) declaration() error {
	if r.fresh {
		r.indentsLists, r.flushLists = r.indentsLists || r.indented, r.flushLists || !r.indented
	}
	known := r.cols.len()
	j, err := r.nextColumn()
	if err != nil {
		return err
	}
	if int(j) >= known {
		r.src.warnAbout(r.src.line, "column %s is declared here, but is in no row, bound or objective", r.cols.at(int(j)))
	}
	r.flags[j] |= listed(r.section)
	return nil
}
