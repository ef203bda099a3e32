package modelfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

// endless is a start followed by pieces without end.
type endless struct {
	pending string
	piece   func(n int) string
	n       int
}

func (e *endless) Read(b []byte) (int, error) {
	at := 0
	for at < len(b) {
		if e.pending == "" {
			e.n++
			e.pending = e.piece(e.n)
		}
		n := copy(b[at:], e.pending)
		at, e.pending = at+n, e.pending[n:]
	}
	return at, nil
}

func repeating(start, piece string) io.Reader {
	return &endless{pending: start, piece: func(int) string { return piece }}
}

func counting(start, format string) io.Reader {
	return &endless{pending: lines(start), piece: func(n int) string { return fmt.Sprintf(lines(format), n) }}
}

func TestEndlessInputIsRefused(t *testing.T) {
	limits := Limits{Line: 1 << 16, Rows: 1000, Cols: 2000, Nonzeros: 2500, NameBytes: 1 << 15}
	const gzipHeader, emptyBlock = "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x00", "\x00\x00\x00\xff\xff"
	for _, c := range []struct {
		r    io.Reader
		want string
	}{
		{repeating("", "x"), "bytes in one line"},
		{repeating("", "\n"), "add nothing"},
		{repeating("NAME\n", "* comment\n"), "add nothing"},
		{repeating("ROWS\nENDATA\n", "more\n"), "add nothing"},
		{repeating(lines(oneColumn+"BOUNDS|"), " UP b x 1\n"), "add nothing"},
		{repeating("min\n", "+ x\n"), "add nothing"},
		{repeating(packed("NAME\n"), packed(strings.Repeat("*\n", 1<<16))), "add nothing"},
		{repeating(gzipHeader, emptyBlock), "unpack to nothing"},
		{repeating("", packed("")), "unpack to nothing"},
		{counting("ROWS|", " L r%d|"), "1000 rows"},
		{counting("ROWS|", " L %0100d|"), "names of rows"},
		{counting("ROWS| N z|COLUMNS|", " x%d z 1|"), "2000 columns"},
		{counting("ROWS| L a| L b|COLUMNS|", " x%d a 1 b 1|"), "2500 nonzeros"},
		{counting("min|st|", " x >= %d|"), "1000 rows"},
		{counting("min|", " + x%d|"), "2000 columns"},
		{counting("min|st|", " x + y + z >= %d|"), "2500 nonzeros"},
		{counting("min|sos|", " S1:: x:%d|"), "1000 ordered sets"},
	} {
		_, warnings, err := ReadFrom(t.Context(), c.r, "f", WithLimits(limits))
		if !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), c.want) || len(warnings) > mostWarnings+1 {
			t.Errorf("got %v and %d warnings, want %q", err, len(warnings), c.want)
		}
	}
}

func TestCancellingStopsReading(t *testing.T) {
	for start, format := range map[string]string{"ROWS\n": " L r%d\n", "min\n": " + x%d\n"} {
		ctx, cancel := context.WithCancel(t.Context())
		const cancelAt = 20000
		r := &endless{pending: start, piece: func(n int) string {
			if n == cancelAt {
				cancel()
			}
			return fmt.Sprintf(format, n)
		}}
		_, _, err := ReadFrom(ctx, r, "f")
		if !errors.Is(err, context.Canceled) || r.n > cancelAt+steadyBuffer/len(format) {
			t.Errorf("got %v after %d lines", err, r.n)
		}
		cancel()
	}
}
