package modelfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"
)

const (
	// The buffer starts small, since fresh memory is most of the cost of a small
	// file, and doubles with each read until it has the size that reads fastest.
	firstBuffer, steadyBuffer = 8 << 10, 64 << 10
	// padding is the spare capacity behind every line, which lets it be read in whole words.
	padding = 8
	// mostWarnings is how many warnings are kept; the rest are counted.
	mostWarnings = 50
)

// source delivers the lines of a file without copying them, and collects what is said about them.
type source struct {
	ctx    context.Context
	r      io.Reader
	name   string
	limits Limits

	buf      []byte
	current  []byte // the line last delivered, until more is read
	coloured bool   // the text has an escape character
	previous int    // start of the line last delivered
	from, to int    // the unread text
	done     bool
	err      error // what ended the text, other than its end

	line   int   // number of the line last delivered
	length int64 // bytes read so far
	items  int   // rows, columns and nonzeros so far, kept by the parser

	// census, if not nil, is called once the text is surveyFrom bytes long.
	census     func() *census
	surveyFrom int64

	warnings []Warning
	unlisted int
}

func newSource(ctx context.Context, r io.Reader, name string, limits Limits) *source {
	s := &source{ctx: ctx, name: name, limits: limits}
	var err error
	if s.r, err = plainText(r, s); err != nil {
		s.fail(0, err)
	}
	return s
}

// next returns the next line without its line feed. It is valid until the
// next call. At the end of the text, or when s.err is set, ok is false.
func (s *source) next() (line []byte, ok bool) {
	for searched := 0; s.err == nil; s.fill() {
		end := bytes.IndexByte(s.buf[s.from+searched:s.to], '\n')
		length := searched + end
		if end < 0 {
			length = s.to - s.from
		}
		if length > s.limits.Line {
			s.fail(s.line+1, tooLarge(s.limits.Line, "bytes in one line"))
			break
		}
		if end >= 0 || s.done && length > 0 {
			s.previous, s.from = s.from, min(s.from+length+1, s.to)
			s.line++
			if s.current = s.buf[s.previous : s.previous+length]; s.coloured {
				removeColours(s.current)
			}
			return s.current, true
		}
		if s.done {
			break
		}
		searched = length
	}
	return nil, false
}

// unread takes back the line that next has just returned.
func (s *source) unread() {
	s.from = s.previous
	s.line--
}

// blank reports whether no text is buffered.
func (s *source) blank() bool { return s.from == s.to }

// fill reads more text behind the unfinished line.
func (s *source) fill() {
	if s.stopped() {
		return
	}
	rest := s.buf[s.from:s.to]
	if s.current = nil; s.census != nil && s.length >= s.surveyFrom {
		if s.survey(rest); s.err != nil {
			return
		}
	}
	if err := s.limits.checkVolume(s.length, len(rest), s.items); err != nil {
		s.fail(s.line, err)
		return
	}
	if len(s.buf) < steadyBuffer && s.to == len(s.buf) || len(rest) == len(s.buf) {
		size := max(2*len(s.buf), firstBuffer)
		if size >= s.limits.Line {
			size = max(s.limits.Line+1, firstBuffer)
		}
		s.buf = make([]byte, size, size+padding)
		copy(s.buf, rest)
	} else if s.from > 0 {
		copy(s.buf, rest)
	}
	s.from, s.to = 0, len(rest)

	n, err := s.r.Read(s.buf[s.to:min(len(s.buf), s.to+steadyBuffer)])
	s.coloured = s.coloured || bytes.IndexByte(s.buf[s.to:s.to+n], escape) >= 0
	s.to += n
	s.length += int64(n)
	switch {
	case err == io.EOF:
		s.done = true
	case errors.Is(err, io.ErrUnexpectedEOF):
		s.fail(s.line+1, fmt.Errorf("the file is cut short: %w", err))
	case err != nil:
		s.fail(s.line, err)
	}
	if s.length > s.limits.Bytes {
		s.fail(s.line, tooLarge(s.limits.Bytes, "bytes of text"))
	}
}

// stopped reports whether reading has failed or the context has ended.
func (s *source) stopped() bool {
	if err := s.ctx.Err(); err != nil {
		s.fail(s.line, err)
	} else if deadline, ok := s.ctx.Deadline(); ok && time.Until(deadline) <= 0 {
		s.fail(s.line, context.DeadlineExceeded) // On one thread, the context's timer has had no turn.
	}
	return s.err != nil
}

func (s *source) fail(line int, err error) {
	if s.err == nil {
		s.done, s.err = true, &Error{File: s.name, Line: line, Err: err}
	}
}

// locate places an error, if there is one, at the current line.
func (s *source) locate(err error) error {
	if err == nil {
		return nil
	}
	return &Error{File: s.name, Line: s.line, Err: err}
}

func (s *source) errorf(format string, args ...any) error {
	return s.errorAt(s.line, format, args...)
}

func (s *source) errorAt(line int, format string, args ...any) error {
	return &Error{File: s.name, Line: line, Err: fmt.Errorf(format, args...)}
}

func (s *source) warnf(format string, args ...any) { s.warnAt(s.line, format, args...) }

func (s *source) warnAt(line int, format string, args ...any) {
	if s.listing() {
		s.warnings = append(s.warnings, Warning{s.name, line, fmt.Sprintf(format, args...)})
	}
}

// warnAbout warns of a row or column. The format has one %s, for its name.
func (s *source) warnAbout(line int, format string, name []byte) {
	if s.listing() {
		s.warnAt(line, format, quote(name))
	}
}

// listing reports whether another warning may be listed, and counts it if not.
func (s *source) listing() bool {
	if len(s.warnings) < mostWarnings {
		return true
	}
	s.unlisted++
	return false
}

func (s *source) allWarnings() []Warning {
	if s.unlisted == 0 {
		return s.warnings
	}
	return append(s.warnings, Warning{File: s.name, Message: fmt.Sprintf("%d more warnings", s.unlisted)})
}
