package modelfile

import (
	"bytes"
	"encoding/binary"
	"io"
	"math/bits"
)

// Building a model up to the limits takes many seconds and gigabytes. So once a
// text proves long, what follows is first only counted, which is several times
// as fast. The counts err low, and the parser refuses what they let pass.

// census counts rows, columns and nonzeros, starting from those that a parser has.
type census struct {
	rows, cols, nonzeros int
	// line counts one line, and reports whether later ones can add anything.
	line func([]byte) bool

	seen    []uint64 // a bit for the hash of each column's name
	pending []uint32 // hashes, which are entered only once they could pass the limit
}

func newCensus(rows, nonzeros int, cols *nameList) *census {
	c := &census{rows: rows, nonzeros: nonzeros}
	for j := range cols.len() {
		c.pending = push(c.pending, hashName(cols.at(j)))
	}
	return c
}

func hashName(name []byte) uint32 {
	const golden = 0x9e3779b97f4a7c15
	var hash, last uint64
	for ; len(name) > 8; name = name[8:] {
		high, low := bits.Mul64(hash^binary.LittleEndian.Uint64(name), golden)
		hash = high ^ low
	}
	for _, c := range name {
		last = last<<8 | uint64(c)
	}
	high, low := bits.Mul64(hash^last, golden)
	return uint32((high ^ low) * golden >> 32)
}

func (c *census) check(l Limits) error {
	const hashBits = 29
	if c.cols+len(c.pending) > l.Cols {
		if c.seen == nil {
			c.seen = make([]uint64, 1<<hashBits/64)
		}
		for _, hash := range c.pending {
			word := &c.seen[hash>>(32-hashBits)/64]
			bit := hash >> (32 - hashBits) % 64
			c.cols += int(^*word >> bit & 1)
			*word |= 1 << bit
		}
		c.pending = c.pending[:0]
	}
	switch {
	case c.rows > l.Rows:
		return tooLarge(l.Rows, "rows")
	case c.cols > l.Cols:
		return tooLarge(l.Cols, "columns")
	case c.nonzeros > l.Nonzeros:
		return tooLarge(l.Nonzeros, "nonzeros")
	}
	return nil
}

// survey counts the text that follows the start of a line, and keeps it for the parser.
func (s *source) survey(start []byte) {
	const blockSize, mostBlocks = 1 << 20, 512
	c := s.census()
	if s.census = nil; c == nil {
		return
	}
	ahead := &readAhead{r: s.r}
	s.r = ahead
	line, items := s.line, s.items
	for more := true; more && ahead.err == nil && len(ahead.blocks) < mostBlocks && len(start) < blockSize && !s.stopped(); {
		text := append(make([]byte, 0, len(start)+blockSize+padding), start...)
		for n := 0; ahead.err == nil && len(text) < len(start)+blockSize && !s.stopped(); text = text[:len(text)+n] {
			n, ahead.err = ahead.r.Read(text[len(text) : len(start)+blockSize])
			ahead.length += int64(n)
		}
		ahead.blocks = append(ahead.blocks, text[len(start):])
		more = bytes.IndexByte(text, escape) < 0
		for end := bytes.IndexByte(text, '\n'); more && end >= 0; end = bytes.IndexByte(text, '\n') {
			more, text = c.line(text[:end]), text[end+1:]
			line++
		}
		if err := c.check(s.limits); err != nil {
			s.fail(line, err)
		}
		// Text that adds nothing is for the parser to judge.
		before := items
		start, items = text, c.rows+c.cols+len(c.pending)+c.nonzeros
		more = more && (items < before || items-before > blockSize/bytesPerItem)
	}
}

// readAhead gives back the blocks that were read from r, and then goes on with r.
type readAhead struct {
	r      io.Reader
	blocks [][]byte
	length int64 // of the blocks
	err    error // what followed them
}

func (a *readAhead) Read(b []byte) (int, error) {
	switch {
	case len(a.blocks) > 0:
		n := copy(b, a.blocks[0])
		if a.blocks[0], a.length = a.blocks[0][n:], a.length-int64(n); len(a.blocks[0]) == 0 {
			a.blocks[0], a.blocks = nil, a.blocks[1:]
		}
		return n, nil
	case a.err != nil:
		return 0, a.err
	}
	return a.r.Read(b)
}

// unpacked returns the length of the text so far, with what was read ahead.
func (s *source) unpacked() int64 {
	if ahead, ok := s.r.(*readAhead); ok {
		return s.length + ahead.length
	}
	return s.length
}

func (r *mpsReader) census() *census {
	if r.section > mpsColumns || r.blankNames {
		return nil
	}
	c := newCensus(len(r.rows)-1, r.nonzeros, &r.cols.nameList)
	section := r.section
	var objective, column []byte
	if r.objective >= 0 {
		objective = r.rowNames.at(int(r.objective))
	}
	var f fields
	c.line = func(line []byte) bool {
		switch f.split(line); {
		case f.count == 0 || f.at(0)[0] == '*':
		case f.count == 1:
			section = mpsKeyword(f.at(0))
		case section == mpsRows && f.count == 2 && len(f.at(0)) == 1:
			if c.rows++; objective == nil && is(f.at(0), "n") {
				objective = f.at(1)
			}
		case section == mpsColumns && (f.count == 3 || f.count == 5) && !isMarker(f.at(1)):
			if !bytes.Equal(f.at(0), column) {
				column, c.pending = f.at(0), push(c.pending, hashName(f.at(0)))
			}
			for k := 1; k < f.count; k += 2 {
				if name := f.at(k); name[0] != '$' && !bytes.Equal(name, objective) {
					c.nonzeros++
				}
			}
		}
		return section <= mpsColumns && r.objectiveName == ""
	}
	return c
}

// census counts only terms and right-hand sides that stand between blanks, as programs write them.
func (r *lpReader) census() *census {
	if r.section > lpConstraints {
		return nil
	}
	// The open row's entries are left out, since they may be the objective's, or come again.
	m := &r.p.Rows
	c := newCensus(m.Len(), int(m.Start[len(m.Start)-1]), &r.cols.nameList)
	type stamp struct {
		hash uint32
		row  int32
	}
	var (
		inRows = r.section == lpConstraints
		stamps = new([1 << 16]stamp) // by hash, so that a column counts once in a row
		terms  int
	)
	c.line = func(line []byte) bool {
		const start, inTerm, afterRelation, atEnd = 0, 1, 2, 3
		state := start
		for line = skipBlanks(line); len(line) > 0 && line[0] != '\\'; line = skipBlanks(line) {
			n, plain := 0, true
			for ; n < len(line) && line[n] > ' '; n++ {
				plain = plain && !endsName[line[n]]
			}
			word, first := line[:n], line[0]
			switch line = line[n:]; {
			case plain && first > '@' && state == inTerm:
				now := stamp{hashName(word), int32(c.rows + 1)}
				if last := &stamps[now.hash>>16]; *last != now {
					if last.row != now.row {
						terms++
					}
					*last, c.pending = now, push(c.pending, now.hash)
				}
				state = start
			case first > '@' && !plain:
				if state = start; word[n-1] == ':' {
					state = inTerm
				}
			case first > '@':
				section := lpKeyword(word)
				if section > lpConstraints {
					return false
				}
				if state = start; !inRows && (section == lpConstraints || is(word, "subject")) {
					inRows, terms = true, 0
					clear(stamps[:])
				}
			case first == '-' && n > 1 && word[1] == '>': // What came before was an indicator's condition.
				if state == start {
					return false
				}
				state, terms = inTerm, 0
			case first == '<' || first == '>' || first == '=':
				state = afterRelation
			case state == afterRelation:
				state = atEnd
			default:
				state = inTerm
			}
		}
		if state == atEnd && inRows {
			c.rows, c.nonzeros, terms = c.rows+1, c.nonzeros+terms, 0
		}
		return true
	}
	return c
}
