package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode"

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
}

func readLP(src *source) (*model.Problem, error) {
	r := &lpReader{draft: newDraft(src), lpScanner: lpScanner{in: src}}
	r.rows = newNameTable("rows", src.limits.Rows, src.limits.NameBytes)
	r.p.Rows.Start = []int32{0}
	if err := r.sections(); err != nil {
		return nil, src.locate(err)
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
	for section := lpNone; ; {
		if r.peek() == 0 {
			return errors.New("no End: the file may be cut short")
		}
		var err error
		switch next, length := r.header(section); {
		case next == lpEnd:
			r.take(length)
			return nil
		case next == lpUnsupported:
			return fmt.Errorf("section %s is not supported", quote(r.rest[:length]))
		case next == lpMinimize || next == lpMaximize:
			return errors.New("a second objective is not supported")
		case next != lpNone:
			section = next
			r.take(length)
			r.accept(":")
		case section == lpConstraints || section == lpSOS:
			err = r.constraint(section)
		case section == lpBounds:
			err = r.bound()
		case section == lpGenerals:
			err = r.declaration(whole)
		case section == lpBinaries:
			err = r.declaration(whole | zeroOne)
		case section == lpSemis:
			err = r.declaration(semi)
		default:
			err = r.expected("+, - or Subject To")
		}
		if err != nil {
			return err
		}
	}
}

// header returns the section that opens here, between two statements of the
// current one. People do call columns "end" and rows "bin", so a keyword is a
// name wherever what follows it shows that.
func (r *lpReader) header(current lpSection) (section lpSection, length int) {
	section, length = r.keyword()
	if section == lpNone || current == lpNone || length > wordLength(r.rest) {
		return section, length
	}
	word, after := r.rest[:length], skipBlanks(r.rest[length:])
	if len(after) > 0 && after[0] != '\\' && endsName[after[0]] {
		// "Bounds:" on a line of its own is a header, but "bounds: x <= 1" is a row.
		if rest := skipBlanks(after[1:]); after[0] != ':' || len(rest) > 0 || r.indented || length < len("bounds") {
			return lpNone, 0
		}
	}
	if current == lpBounds && is(after[:wordLength(after)], "free") {
		return lpNone, 0
	}
	if _, isColumn := r.cols.find(word); isColumn && current != lpConstraints && current != lpBounds {
		if !r.fresh || r.indented || len(after) > 0 && after[0] != '\\' {
			return lpNone, 0
		}
		r.src.warnAbout(r.src.line, "%s is read as a keyword here, though a column has that name; indent it to mean the column", word)
	}
	return section, length
}

func (r *lpReader) objective() error {
	section, length := r.keyword()
	if section != lpMinimize && section != lpMaximize {
		return r.expected("Minimize or Maximize")
	}
	r.p.Maximize = section == lpMaximize
	r.take(length)
	r.accept(":")
	if r.accept("multi-objectives") {
		return errors.New("several objectives with priorities are not supported")
	}
	if section, _ := r.keyword(); section != lpConstraints {
		r.label()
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
	r.p.Offset, m.Index, m.Value, r.nonzeros = constant, m.Index[:0], m.Value[:0], 0
	return nil
}

// atHeader reports whether the next section starts where the objective could go on with a name.
func (r *lpReader) atHeader() bool {
	section, length := r.keyword()
	if section == lpConstraints && (r.fresh || length > len("s.t.")) {
		return true
	}
	section, _ = r.header(lpConstraints)
	return section != lpNone && r.fresh && !r.indented
}

// expression adds a sum of terms to the open row. It returns the sum of the
// constants, and how many terms had a column.
func (r *lpReader) expression(inObjective bool) (constant float64, terms int, err error) {
	for first := true; ; first = false {
		sign, signed := r.signs()
		if !signed && (!first || inObjective && r.atHeader()) {
			return constant, terms, nil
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
			name = r.word()
		}
		switch {
		case len(name) > 0:
			terms++
			if err := r.term(sign*value, r.take(len(name))); err != nil {
				return 0, 0, err
			}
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

// column returns the number of a column, which its first mention declares.
func (r *lpReader) column(name []byte) (int32, error) {
	j, fresh, err := r.cols.intern(name)
	if !fresh {
		return j, err
	}
	if isInfinity(name) || is(name, "nan") {
		return 0, fmt.Errorf("expected a name, found the number %s", quote(name))
	}
	if at := bytes.IndexFunc(name, looksLikeSyntax); at >= 0 {
		return 0, fmt.Errorf("%s holds the typographic character %U; use plain blanks, -, <= and >=", quote(name), bytes.Runes(name[at:])[0])
	}
	p := r.p
	p.Cost, p.ColLower, p.ColUpper = push(p.Cost, 0), push(p.ColLower, 0), push(p.ColUpper, math.Inf(1))
	r.flags, r.position = push(r.flags, 0), push(r.position, 0)
	r.src.items++
	return j, nil
}

// looksLikeSyntax reports whether a word processor puts c for a blank or an
// operator. Taken as part of a name, it would change the model unseen.
func looksLikeSyntax(c rune) bool {
	return c == '−' || c == '–' || c == '≤' || c == '≥' || c == '×' || c > unicode.MaxASCII && isInvisible(c)
}

// constraint reads a row, an indicator row or an ordered set.
func (r *lpReader) constraint(section lpSection) error {
	r.name = r.name[:0]
	if !r.atSet() {
		r.name = append(r.name, r.label()...)
	}
	if r.atSet() {
		return r.orderedSet()
	}
	if section == lpSOS {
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
		if next, _ := r.header(section); next == lpNone {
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
		j, err := r.column(r.label())
		if err != nil {
			return err
		}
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
	if r.peek() == 0 || r.labelLength() == 0 {
		return false
	}
	weight := skipBlanks(skipBlanks(r.rest[r.labelLength():])[1:])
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
	name := r.word()
	if len(name) == 0 {
		return 0, r.expected("the name of a column")
	}
	return r.column(r.take(len(name)))
}

// declaration reads one name of a Generals, Binaries or Semi-continuous section.
func (r *lpReader) declaration(flags colFlags) error {
	known := r.cols.len()
	j, err := r.nextColumn()
	if err != nil {
		return err
	}
	if int(j) >= known {
		r.src.warnAbout(r.src.line, "column %s is declared here, but is in no row, bound or objective", r.cols.at(int(j)))
	}
	r.flags[j] |= flags
	return nil
}
