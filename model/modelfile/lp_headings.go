package modelfile

import (
	"bytes"
	"fmt"
)

// header returns the section that opens here, between two statements of the
// current one. People do call columns "end" and rows "bin", so a keyword is a
// name wherever what follows it shows that. In a list of columns nothing may
// show it; the keyword is then doubtful, and settle must decide.
func (r *lpReader) header(current lpSection) (section lpSection, length int, doubtful bool) {
	section, length = r.keyword()
	if section == lpNone || current == lpNone || length > wordLength(r.rest) {
		return section, length, false
	}
	word, after := r.rest[:length], skipBlanks(r.rest[length:])
	alone := len(after) == 0 || after[0] == '\\'
	if !alone && endsName[after[0]] {
		// "Bounds:" on a line of its own is a header, but "bounds: x <= 1" is a row.
		if rest := skipBlanks(after[1:]); after[0] != ':' || len(rest) > 0 || r.indented || r.byPuLP || length < len("bounds") {
			return lpNone, 0, false
		}
	}
	if current == lpBounds && is(after[:wordLength(after)], "free") {
		return lpNone, 0, false
	}
	if _, isColumn := r.cols.find(word); isColumn && current != lpConstraints && current != lpBounds {
		if !r.fresh || r.indented || !alone && r.heading.alone {
			return lpNone, 0, false
		}
		return section, length, current != lpSOS
	}
	return section, length, false
}

// heading is how the open section was headed.
type heading struct {
	text  string
	alone bool // on its line
}

// open consumes a heading.
func (r *lpReader) open(section lpSection, length int) {
	r.heading.text = string(r.take(length))
	r.accept(":")
	if first := lowerCase(r.heading.text[0]); section == lpConstraints && (first == 'l' || first == 'u') && r.atLevel() {
		r.take(wordLength(r.rest[1:]) + 1)
	}
	r.section, r.heading.alone = section, r.lineEnds()
	r.opened[section] = true
}

// atLevel reports whether the rest of the line is one whole number, with which
// Gurobi says how lazy the rows of "Lazy Constraints 2" are.
func (r *lpReader) atLevel() bool {
	if r.lineEnds() {
		return false
	}
	code, _, _ := bytes.Cut(r.rest, []byte(`\`))
	return isLevel(bytes.TrimSpace(code))
}

func isLevel(text []byte) bool {
	text = bytes.TrimPrefix(text, []byte("-"))
	return len(text) == 1 && isDigit(text[0])
}

// settle consumes a word that stands unindented in a list of columns, and is
// both a column's name and the keyword of a section. It declares the column or
// opens the section, by the first of these signs that decides.
func (r *lpReader) settle(section lpSection, length int) error {
	line := r.src.line
	j, _ := r.cols.find(r.rest[:length])
	word := string(r.take(length))
	alone := r.lineEnds()
	more := r.peek() != 0
	named := r.flags[j]&listed(r.section) == listed(r.section)
	var isColumn bool
	switch {
	case r.indentsLists || !more || alone && r.indented:
	case section == lpEnd: // The last one ends the file.
		isColumn = true
	case section == lpSOS:
		isColumn = !r.atSet() && r.labelLength() == 0 || r.isKnown(r.token())
	case section == r.section, section <= lpConstraints, section == lpUnsupported, section == lpBounds && r.opened[lpBounds]:
		isColumn = true
	case r.byPuLP && word != "Binaries":
		isColumn = true
	case named:
	case r.byPuLP && r.flags[j]&(hasLower|hasUpper) == 0: // PuLP gives each general integer a bound.
	case spelling(word) != spelling(r.heading.text):
		isColumn = true
		r.src.warnAbout(line, "%s is read as a column here, since the headings are spelt differently; indent the columns to be sure", []byte(word))
	case r.indentsRows && !r.flushLists: // The sections are empty.
	default:
		return r.src.errorAt(line, "%s can be a heading or the column of that name; indent the names under %s, or rename the column", quote(word), quote(r.heading.text))
	}
	if isColumn {
		r.flags[j], r.flushLists = r.flags[j]|listed(r.section), true
		return nil
	}
	if !named && !r.byPuLP && !r.indentsLists && (!alone || !r.indented) {
		r.src.warnAbout(line, "%s is read as a keyword here, though a column has that name; indent it to mean the column", []byte(word))
	}
	r.section, r.heading, r.opened[section] = section, heading{word, alone}, true
	return refuseSection(section, []byte(word))
}

// spelling tells "bin", "BIN", "Binary" and "Binaries" apart, as a file's headings keep to one of these styles.
func spelling(word string) (style struct{ capital, capitals, short, plural bool }) {
	last := word[len(word)-1]
	style.capital, style.capitals = word[0] < 'a', last < 'a'
	style.short, style.plural = len(word) <= len("semi"), lowerCase(last) == 's'
	return style
}

// listed returns what a section says of the columns that it lists.
func listed(section lpSection) colFlags {
	switch section {
	case lpGenerals:
		return whole
	case lpBinaries:
		return whole | zeroOne
	case lpSemis:
		return semi
	}
	return 0
}

func refuseSection(section lpSection, word []byte) error {
	switch section {
	case lpUnsupported:
		return fmt.Errorf("section %s is not supported", quote(word))
	case lpMinimize, lpMaximize:
		return fmt.Errorf("%s starts a second objective, which is not supported", quote(word))
	}
	return nil
}

// atHeader reports whether the next section starts where the objective could go on with a name.
func (r *lpReader) atHeader() bool {
	section, length := r.keyword()
	if section == lpConstraints && (r.fresh && (!r.byPuLP || !r.indented) || length > len("s.t.")) {
		return true
	}
	section, _, _ = r.header(lpConstraints)
	return section != lpNone && r.fresh && !r.indented
}
