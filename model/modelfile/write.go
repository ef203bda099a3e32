package modelfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/fathom-mip/fathom/model"
)

// Write writes a problem to path, in the format that the extension names: .mps
// or .lp, optionally followed by .gz. The file is written whole or not at all.
func Write(path string, p *model.Problem) error {
	switch FormatOf(path) {
	case MPS:
		return writeFile(path, func(w io.Writer) error { return WriteMPS(w, p) })
	case LP:
		return writeFile(path, func(w io.Writer) error { return WriteLP(w, p) })
	}
	return fmt.Errorf("cannot tell the format of %s: its name must end in .mps or .lp, optionally followed by .gz", path)
}

// checkWritable refuses a problem that no file could give back.
func checkWritable(p *model.Problem) error {
	switch err := p.Validate(); {
	case err != nil:
		return err
	case p.Lazy != nil:
		return errors.New("a file cannot hold lazy rows, which a function supplies")
	case len(p.Further) > 0:
		return errors.New("a file cannot hold more than one objective")
	}
	return nil
}

// printer buffers text, and keeps the first error.
type printer struct {
	w         io.Writer
	buf       []byte
	lineStart int
	err       error
}

func (p *printer) text(s string) *printer { p.buf = append(p.buf, s...); return p }
func (p *printer) name(s []byte) *printer { p.buf = append(p.buf, s...); return p }
func (p *printer) width() int             { return len(p.buf) - p.lineStart }

// number writes the shortest text that reads back as the same value.
func (p *printer) number(v float64) *printer {
	switch size := math.Abs(v); {
	case math.IsInf(v, 0):
		p.buf = strconv.AppendFloat(p.buf, math.Copysign(1e30, v), 'e', -1, 64) // Every reader knows this one.
	case size < 1e15 && v == math.Trunc(v):
		p.buf = strconv.AppendInt(p.buf, int64(v), 10)
	case 1e-4 <= size && size < 1e15:
		p.buf = strconv.AppendFloat(p.buf, v, 'f', -1, 64)
	default:
		p.buf = strconv.AppendFloat(p.buf, v, 'e', -1, 64)
	}
	return p
}

// tab moves to a column of the line, or by one blank if that is passed.
func (p *printer) tab(column int) *printer {
	for p.text(" "); p.width() < column; {
		p.text(" ")
	}
	return p
}

func (p *printer) endLine() {
	if p.text("\n"); len(p.buf) >= steadyBuffer {
		_ = p.flush() // The last call reports the error.
	}
	p.lineStart = len(p.buf)
}

func (p *printer) line(s string) { p.text(s).endLine() }

func (p *printer) flush() error {
	if p.err == nil {
		_, p.err = p.w.Write(p.buf)
	}
	p.buf = p.buf[:0]
	return p.err
}

// section returns a function that writes a header the first time it is called.
func (p *printer) section(header string) func() *printer {
	return func() *printer {
		if header != "" {
			p.line(header)
			header = ""
		}
		return p
	}
}
