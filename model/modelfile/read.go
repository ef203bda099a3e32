// Package modelfile reads and writes problems in the MPS and LP formats, and
// solutions in MIPLIB's format.
//
// The readers tell the format, gzip, bzip2 and the text encoding from the content.
// Whatever would change the model is honoured, refused with an [Error], or
// reported as a [Warning]; nothing is skipped in silence.
package modelfile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/fathom-mip/fathom/model"
)

// Format is a file format for problems.
type Format uint8

// The formats. The zero Format is none of them.
const (
	MPS Format = iota + 1
	LP
)

// FormatOf returns the format that a path's extension names, in any letter
// case and before an optional ".gz", or zero if it names none.
func FormatOf(path string) Format {
	switch filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")) {
	case ".mps":
		return MPS
	case ".lp":
		return LP
	}
	return 0
}

// Error is a fault in a file.
type Error struct {
	File string
	Line int // counted from 1; 0 if the fault is in no one line
	Err  error
}

func (e *Error) Error() string { return place(e.File, e.Line) + e.Err.Error() }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Warning describes a part of a file that other solvers may read differently.
type Warning struct {
	File    string
	Line    int
	Message string
}

// String returns the warning as "file:line: message".
func (w Warning) String() string { return place(w.File, w.Line) + w.Message }

func place(file string, line int) string {
	if line == 0 {
		return file + ": "
	}
	return fmt.Sprintf("%s:%d: ", file, line)
}

// Option adjusts how a file is read.
type Option func(*options)

type options struct {
	limits   Limits
	maximize bool
	// surveyFrom is the length of text from which the rest is counted before it is parsed.
	surveyFrom int64
}

// WithLimits replaces the default limits by those fields of l that are not zero.
func WithLimits(l Limits) Option { return func(o *options) { o.limits = l } }

// WithMaximize maximises the objective, whatever sense the file gives.
func WithMaximize() Option { return func(o *options) { o.maximize = true } }

func gather(opts []Option) options {
	o := options{surveyFrom: 8 << 20}
	for _, opt := range opts {
		opt(&o)
	}
	o.limits = o.limits.withDefaults()
	return o
}

// Read reads the problem in the MPS or LP file at path. If ctx ends first, the
// error wraps the context's.
func Read(ctx context.Context, path string, opts ...Option) (*model.Problem, []Warning, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close() //nolint:errcheck // Nothing was written.
	return ReadFrom(ctx, f, path, opts...)
}

// ReadFrom is like [Read] for a stream. The name appears in messages, and its
// extension gives the format if the first line does not. The context is asked
// between calls of r.Read; it cannot interrupt one that blocks.
func ReadFrom(ctx context.Context, r io.Reader, name string, opts ...Option) (*model.Problem, []Warning, error) {
	o := gather(opts)
	src := newSource(ctx, r, name, o.limits)
	src.surveyFrom = o.surveyFrom
	format := cmp.Or(sniff(src), FormatOf(strings.TrimSuffix(strings.ToLower(name), ".bz2")))

	var p *model.Problem
	var err error
	switch {
	case src.done && src.err == nil && src.blank():
		err = src.errorAt(0, "the file is empty")
	case startsLikeLPSolve(bytes.TrimSpace(src.current)):
		err = &Error{File: name, Line: src.line + 1, Err: errLPSolve}
	case format == MPS:
		p, err = readMPS(src, o.maximize)
	case format == LP:
		p, err = readLP(src)
	default:
		err = errors.New("neither an MPS file, which starts with NAME or ROWS, nor an LP file, which starts with Minimize or Maximize")
		err = &Error{File: name, Line: src.line + 1, Err: withInvisible(err, src.current)}
	}
	// A failure to read also ends the text early, and is the better explanation.
	if err = cmp.Or(src.err, err); err != nil {
		return nil, src.allWarnings(), err
	}
	p.Maximize = p.Maximize || o.maximize
	return p, src.allWarnings(), nil
}

// sniff tells the format from the first line that is not blank, and leaves that line unread.
func sniff(src *source) Format {
	for {
		line, ok := src.next()
		if !ok {
			return 0
		}
		line = bytes.TrimSpace(line)
		if len(line) == 0 {
			continue
		}
		src.unread()
		word := line
		if end := bytes.IndexAny(line, " \t:"); end >= 0 {
			word = line[:end]
		}
		switch keyword := lpKeyword(word); {
		case line[0] == '\\' || keyword == lpMinimize || keyword == lpMaximize:
			return LP
		case line[0] == '*' || is(word, "name") || is(word, "rows") || is(word, "objsense"):
			return MPS
		}
		return 0
	}
}

// is reports whether word is the lower-case ASCII keyword, in any letter case.
func is(word []byte, keyword string) bool {
	if len(word) != len(keyword) {
		return false
	}
	for k, c := range word {
		if lowerCase(c) != keyword[k] {
			return false
		}
	}
	return true
}

func lowerCase(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c + 'a' - 'A'
	}
	return c
}

// longestKeyword is at least the length of any keyword of either format.
const longestKeyword = 16

// folded returns word in lower case in buf, or nothing if it is too long for a keyword.
func folded(buf *[longestKeyword]byte, word []byte) []byte {
	if len(word) > len(buf) {
		return nil
	}
	for k, c := range word {
		buf[k] = lowerCase(c)
	}
	return buf[:len(word)]
}

// quote makes a piece of a file fit to be shown in a message.
func quote[T string | []byte](text T) string {
	const most = 60
	if len(text) > most {
		return fmt.Sprintf("%q…", text[:most])
	}
	return fmt.Sprintf("%q", text)
}
