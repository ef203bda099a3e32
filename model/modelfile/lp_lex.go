package modelfile

import (
	"bytes"
	"fmt"
	"math"
)

type lpSection uint8

// The sections of an LP file.
const (
	lpNone lpSection = iota
	lpMinimize
	lpMaximize
	lpConstraints
	lpBounds
	lpGenerals
	lpBinaries
	lpSemis
	lpSOS
	lpUnsupported
	lpEnd
)

// lpKeyword returns the section that a single word opens.
func lpKeyword(word []byte) lpSection {
	var buf [longestKeyword]byte
	switch string(folded(&buf, word)) {
	case "min", "minimize", "minimise", "minimum":
		return lpMinimize
	case "max", "maximize", "maximise", "maximum":
		return lpMaximize
	case "st", "s.t.", "st.", "s.t":
		return lpConstraints
	case "bound", "bounds":
		return lpBounds
	case "gen", "general", "generals", "int", "integer", "integers":
		return lpGenerals
	case "bin", "binary", "binaries":
		return lpBinaries
	case "semi", "semis":
		return lpSemis
	case "sos":
		return lpSOS
	case "pwl", "pwlobj", "gencons", "genconstrs":
		return lpUnsupported
	case "end":
		return lpEnd
	}
	return lpNone
}

// lpPhrase returns the section that a word opens together with the text that must follow it.
func lpPhrase(word []byte) (second string, section lpSection) {
	var buf [longestKeyword]byte
	switch string(folded(&buf, word)) {
	case "subject":
		return "to", lpConstraints
	case "such":
		return "that", lpConstraints
	case "lazy":
		return "constraints", lpConstraints
	case "user":
		return "cuts", lpConstraints
	case "semi":
		return "-continuous", lpSemis
	case "general":
		return "constraints", lpUnsupported
	}
	return "", lpNone
}

// relation is a comparison, as the set of sides on which it bounds what stands to its left.
type relation = colFlags

const (
	atLeast relation = hasLower
	atMost  relation = hasUpper
	equalTo          = atLeast | atMost
)

func mirrored(rel relation) relation {
	if rel == equalTo {
		return rel
	}
	return rel ^ equalTo
}

// endsName marks the characters that end a name, besides blanks.
var endsName = [256]bool{'+': true, '-': true, '*': true, '^': true, '<': true, '>': true, '=': true, ':': true, '\\': true}

// lpScanner reads the tokens of an LP file. Which token a piece of text is
// depends on where it stands, so the parser asks for the kind that it expects.
type lpScanner struct {
	in        *source
	rest      []byte // of the current line
	fresh     bool   // nothing of the line has been taken
	indented  bool
	sincePoll int
}

func skipBlanks(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

// lineEnds reports whether nothing but a comment is left of the line.
func (s *lpScanner) lineEnds() bool {
	s.rest = skipBlanks(s.rest)
	return len(s.rest) == 0 || s.rest[0] == '\\'
}

// peek returns the first character of the next token, on whatever line, or 0 at the end.
func (s *lpScanner) peek() byte {
	for s.lineEnds() {
		line, ok := s.in.next()
		s.rest, s.fresh, s.indented = line, true, len(line) > 0 && line[0] <= ' '
		if !ok {
			return 0
		}
	}
	return s.rest[0]
}

// take consumes n bytes and returns them. They are valid until the scanner leaves the line.
func (s *lpScanner) take(n int) []byte {
	text := s.rest[:n]
	s.rest, s.fresh = s.rest[n:], false
	if s.sincePoll += n; s.sincePoll > steadyBuffer { // One line can be a whole model.
		if s.sincePoll = 0; s.in.stopped() {
			s.rest = nil
		}
	}
	return text
}

// accept consumes the given text if it comes next on this line.
func (s *lpScanner) accept(text string) bool {
	if s.lineEnds() || len(s.rest) < len(text) || !is(s.rest[:len(text)], text) {
		return false
	}
	s.take(len(text))
	return true
}

// wordLength returns the length of the name at the start of text. Within
// brackets, as in x[a-b,-1], only a blank ends it.
func wordLength(text []byte) int {
	const longestIndex = 255 // keeps the search for a closing bracket linear
	for at := 0; at < len(text); at++ {
		switch c := text[at]; {
		case c <= ' ' || endsName[c]:
			return at
		case at > 0 && (c == '[' || c == '('):
			for k := at + 1; k < min(len(text), at+longestIndex) && text[k] > ' ' && text[k] != '\\'; k++ {
				if text[k] == ']' || text[k] == ')' {
					at = k
					break
				}
			}
		}
	}
	return len(text)
}

// word returns the name that comes next without consuming it, or nothing if something else does.
func (s *lpScanner) word() []byte {
	if c := s.peek(); c == 0 || c == '[' || c == ']' || c == ',' || s.atNumber() {
		return nil
	}
	return s.rest[:wordLength(s.rest)]
}

func (s *lpScanner) atNumber() bool {
	c := s.peek()
	return isDigit(c) || c == '.' && len(s.rest) > 1 && isDigit(s.rest[1])
}

// labelLength returns the length of the "name" in a "name:" that comes next on this line, or 0.
func (s *lpScanner) labelLength() int {
	if s.lineEnds() {
		return 0
	}
	n := wordLength(s.rest)
	for n < len(s.rest) && (s.rest[n] == '-' || s.rest[n] == '+') { // as in "flow-in:"
		n++
		n += wordLength(s.rest[n:])
	}
	if after := skipBlanks(s.rest[n:]); len(after) == 0 || after[0] != ':' {
		return 0
	}
	return n
}

// label consumes a "name:" if one comes next, and returns the name.
func (s *lpScanner) label() []byte {
	s.peek()
	n := s.labelLength()
	if n == 0 {
		return nil
	}
	name := s.take(n)
	s.accept(":")
	return name
}

// keyword returns the section that the next words could open, and their length.
func (s *lpScanner) keyword() (section lpSection, length int) {
	word := s.word()
	if second, section := lpPhrase(word); section != lpNone {
		after := skipBlanks(s.rest[len(word):])
		if n := len(second); len(after) >= n && is(after[:n], second) && wordLength(after[n:]) == 0 {
			return section, len(s.rest) - len(after) + n
		}
	}
	return lpKeyword(word), len(word)
}

// signs consumes any run of + and -.
func (s *lpScanner) signs() (sign float64, found bool) {
	for sign = 1; ; found = true {
		switch s.peek() {
		case '-':
			sign = -sign
		case '+':
		default:
			return sign, found
		}
		s.take(1)
	}
}

// relation consumes a comparison, or returns 0 if none comes next.
func (s *lpScanner) relation() relation {
	first := s.peek()
	if first != '<' && first != '>' && first != '=' {
		return 0
	}
	text := s.rest[:1]
	if len(s.rest) > 1 && (s.rest[1] == '=' || first == '=' && (s.rest[1] == '<' || s.rest[1] == '>')) {
		text = s.rest[:2]
	}
	s.take(len(text))
	switch {
	case first == '<' || text[len(text)-1] == '<':
		return atMost
	case first == '>' || text[len(text)-1] == '>':
		return atLeast
	}
	return equalTo
}

// unsigned consumes a number or an infinity, if one comes next.
func (s *lpScanner) unsigned() (value float64, found bool, err error) {
	if s.atNumber() {
		value, n := scanDecimal(s.rest)
		if after := s.rest[n:]; len(after) > 0 && (after[0] == ',' || after[0] == '.' || after[0] == '\'') {
			return 0, false, numberError(s.rest[:n+wordLength(after)])
		}
		s.take(n)
		return value, true, nil
	}
	if c := s.peek() | 0x20; c != 'i' && c != 'n' {
		return 0, false, nil
	}
	word := s.word()
	if is(word, "nan") {
		return 0, false, errNaN
	}
	if !isInfinity(word) {
		return 0, false, nil
	}
	s.take(len(word))
	return math.Inf(1), true, nil
}

// number consumes a number with its sign.
func (s *lpScanner) number(what string) (float64, error) {
	sign, _ := s.signs()
	value, found, err := s.unsigned()
	if err == nil && !found {
		err = s.expected(what)
	}
	return sign * value, err
}

// expected describes finding something other than what the syntax needs.
func (s *lpScanner) expected(what string) error {
	switch s.peek() {
	case 0:
		return fmt.Errorf("expected %s, but the file ends without End: it may be cut short", what)
	case '[', '^', '*':
		return errQuadratic
	case ',':
		if len(s.rest) > 1 && isDigit(s.rest[1]) {
			return numberError(s.rest[:wordLength(s.rest)])
		}
	}
	return fmt.Errorf("expected %s, found %s", what, quote(bytes.TrimSpace(s.rest)))
}
