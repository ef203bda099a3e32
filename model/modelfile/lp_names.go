package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"unicode"
)

// The LP format ends a name at any operator, but PuLP replaces only blanks and
// the characters + - > / [ ]. So "start_08:00", "a*b" and "age<30" are names in
// its files. They are read as such wherever the text has no other sense.

// token returns the longest text that comes next on this line and can be a name of PuLP's.
func (r *lpReader) token() []byte {
	n := wordLength(r.rest)
	for n < len(r.rest) && r.continuesName(n) {
		n++
		n += wordLength(r.rest[n:])
	}
	return r.rest[:n]
}

func (r *lpReader) continuesName(at int) bool {
	switch r.rest[at] {
	case ':', '*', '^':
		return true
	case '<', '=':
		return r.byPuLP
	case '\\':
		return r.byPuLP && at+1 < len(r.rest) && r.rest[at+1] > ' '
	}
	return false
}

func (r *lpReader) isKnown(name []byte) bool {
	_, known := r.cols.find(name)
	return known
}

// columnName returns the name of the column that comes next, or nothing.
// If midway, a term has begun, so a label here would mean that the row is cut short.
func (r *lpReader) columnName(midway bool) []byte {
	word := r.word()
	if n := len(word); n == 0 || n == len(r.rest) || r.rest[n] <= ' ' {
		return word
	}
	token := r.token()
	if len(token) == len(word) || r.isKnown(token) {
		return token
	}
	if midway && r.fresh && bytes.IndexByte(token, ':') >= 0 {
		return word
	}
	if at := bytes.IndexAny(token[len(word):], "<="); at >= 0 && r.section != lpNone && !startsWithOperator(r.rest[len(token):]) {
		r.compact(token)
		return token[:len(word)+at]
	}
	return token
}

// startsWithOperator reports whether a term or a comparison follows, after a blank as PuLP writes it.
func startsWithOperator(text []byte) bool {
	rest := skipBlanks(text)
	return len(rest) < len(text) && len(rest) > 0 && bytes.IndexByte([]byte("+-<>="), rest[0]) >= 0 && !bytes.HasPrefix(rest, []byte("->"))
}

// compact warns of text such as "2x4" or "x<3" in a file with PuLP's mark, where only an edit can have put an expression.
func (r *lpReader) compact(text []byte) {
	r.src.warnAbout(r.src.line, "%s is read as an expression; if it is a name that PuLP wrote, rename it or write an MPS file", text)
}

// rowLabel consumes the "name:" that comes next, if one does, and returns the name.
func (r *lpReader) rowLabel() []byte {
	r.peek()
	n := r.labelLength()
	if !r.byPuLP && n > 0 && n+1 < len(r.rest) && r.rest[n+1] <= ' ' && r.rest[n] == ':' {
		return r.label()
	}
	if token := r.token(); len(token) > wordLength(r.rest) && r.isKnown(token) && (!r.byPuLP || token[len(token)-1] != ':') {
		return nil
	}
	// A label of PuLP's holds anything but blanks.
	field := r.rest
	if end := bytes.IndexFunc(field, isBlank); end >= 0 {
		field = field[:end]
	}
	if name, ok := bytes.CutSuffix(field, []byte(":")); ok && len(name) > 0 && (r.byPuLP || !bytes.HasSuffix(name, []byte(":")) && bytes.IndexByte(name, '\\') < 0) {
		return r.take(len(field))[:len(name)]
	}
	if token := r.token(); n > 0 && len(token) > n+1 && len(r.glued) < mostGlued {
		r.glued = append(r.glued, gluedLabel{string(token), r.src.line})
	}
	return r.label()
}

// gluedLabel is text such as "t:1" that was read as a label and a term, since no column had that name yet.
type gluedLabel struct {
	text string
	line int
}

// mostGlued bounds the memory for them. A file with more writes its labels that way.
const mostGlued = 1000

// memberLength returns the length of the name in a "name:weight" that comes next, or 0.
func (r *lpReader) memberLength() int {
	if r.peek() == 0 {
		return 0
	}
	token := r.token()
	if last := bytes.LastIndexByte(token, ':'); last > 0 && r.isKnown(token[:last]) {
		return last
	}
	return r.labelLength()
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
	if c, found := r.typography(name); found {
		return 0, fmt.Errorf("%s holds %s; use plain blanks, -, <= and >=", quote(name), characterName(c))
	}
	if wordLength(name) < len(name) && bytes.ContainsAny(name, "*^") {
		r.products = append(r.products, mention{j, r.src.line})
	}
	p := r.p
	p.Cost, p.ColLower, p.ColUpper = push(p.Cost, 0), push(p.ColLower, 0), push(p.ColUpper, math.Inf(1))
	r.flags, r.position = push(r.flags, 0), push(r.position, 0)
	r.src.items++
	return j, nil
}

// typography finds a character that a word processor puts for a blank or an
// operator. Taken as part of a name, it would change the model unseen.
func (r *lpReader) typography(name []byte) (c rune, found bool) {
	var size int
	for at := 0; at < len(name); at += size {
		if name[at] <= unicode.MaxASCII {
			size = 1
			continue
		}
		c, size = decodeCharacter(name, at)
		looksLikeSyntax := c == '−' || c == '–' || c == '≤' || c == '≥' || c == '×' || isInvisible(c)
		// Within a name, PuLP leaves any character, and a single byte may belong to another encoding.
		if inside := at > 0 && at+size < len(name); looksLikeSyntax && (!inside || !r.byPuLP && size > 1) {
			return c, true
		}
	}
	return 0, false
}

// checkNames refuses a name such as "x*y" unless the file shows that it is no
// product, and one such as "t:1" if it has also been read as a label.
func (r *lpReader) checkNames() error {
	for _, label := range r.glued {
		if r.isKnown([]byte(label.text)) {
			return r.src.errorAt(label.line, "%s can start with a label or the column of that name; put a label and a blank before it", quote(label.text))
		}
	}
	for _, m := range r.products {
		name := r.cols.at(int(m.id))
		switch {
		case r.flags[m.id] != 0: // It has a bound or a kind.
		case !r.byPuLP:
			return r.src.errorAt(m.line, "%w; if %s is one name, give it a line under Bounds", errQuadratic, quote(name))
		case r.isKnown(name[:bytes.IndexAny(name, "*^")]):
			r.src.warnAbout(m.line, "%s is read as one name, as PuLP writes it, and not as a quadratic term", name)
		}
	}
	return nil
}

var errLPSolve = errors.New("this is lp_solve's dialect of LP, and Fathom reads CPLEX's; convert it with \"lp_solve FILE -wfmps FILE.mps\"")

// startsLikeLPSolve reports whether a line opens with one of lp_solve's comments.
func startsLikeLPSolve(line []byte) bool {
	return bytes.HasPrefix(line, []byte("/*")) || bytes.HasPrefix(line, []byte("//"))
}

// explain replaces an error by its cause, if the line shows one.
func (r *lpReader) explain(err error) error {
	if _, placed := errors.AsType[*Error](err); placed {
		return err
	}
	code, _, _ := bytes.Cut(r.src.current, []byte(`\`))
	endsStatement := bytes.HasSuffix(bytes.TrimSpace(code), []byte(";")) || r.cols.len() > 0 && bytes.HasSuffix(r.cols.at(r.cols.len()-1), []byte(";"))
	if r.section == lpNone && !errors.Is(err, ErrTooLarge) && (endsStatement || bytes.Contains(code, []byte("/*")) || bytes.Contains(code, []byte("//"))) {
		return r.src.locate(errLPSolve)
	}
	return r.src.locate(withInvisible(err, code))
}
