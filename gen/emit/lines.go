package emit

import (
	"bytes"
	"errors"
	"fmt"
	"go/format"
	"go/scanner"
	"go/token"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"
)

// Each statement is written behind a marker, a comment that names its source.
// Once the file is formatted the markers are taken out and make the line table.
const (
	markerOpen       = "/*@"
	tablePlaceholder = "`table`"
	tableWidth       = 100
)

// source is a line of a model.
type source struct {
	file string
	line int
	pos  token.Pos // in the unit's own files, for errors
}

func (s source) String() string { return s.file + ":" + strconv.Itoa(s.line) }

// locate returns the source of pos, which for the standard library is that of the user's call.
func (w *writer) locate(pos token.Pos) source {
	unit := w.lower.Unit
	shown, own := pos, pos
	for f := w.fn.Outermost(); !unit.Holds(own) && f.Caller != nil; f = f.Caller.Outermost() {
		if own = f.CallPos; unit.Standard(f.Pkg) {
			shown = own
		}
	}
	at := unit.Program.Fset.Position(shown)
	return source{filepath.Base(at.Filename), at.Line, own}
}

// here returns the source of pos as a string literal.
func (w *writer) here(pos token.Pos) code { return jen.Lit(w.locate(pos).String()) }

func (w *writer) marker(pos token.Pos) *jen.Statement {
	s := w.locate(pos)
	key := source{file: s.file, line: s.line}
	n, ok := w.bySource[key]
	if !ok {
		n = len(w.sources)
		w.bySource[key], w.sources = n, append(w.sources, s)
	}
	return jen.Op(fmt.Sprint(markerOpen, n, "*/"))
}

// resolveMarkers returns the final text, and the source of each of its lines.
func (f *File) resolveMarkers(marked []byte) ([]byte, []source, error) {
	file := token.NewFileSet().AddFile("", -1, len(marked))
	var s scanner.Scanner
	s.Init(file, marked, nil, scanner.ScanComments)
	origins := make([]source, bytes.Count(marked, []byte("\n"))+2)
	starts := make([]bool, len(origins))
	var bare []byte
	copied := 0
	for pos, tok, literal := s.Scan(); tok != token.EOF; pos, tok, literal = s.Scan() {
		at := file.PositionFor(pos, false)
		if number, ok := strings.CutPrefix(literal, markerOpen); ok && tok == token.COMMENT {
			n, _ := strconv.Atoi(strings.TrimSuffix(number, "*/"))
			origins[at.Line], starts[at.Line] = f.sources[n], true
			bare, copied = append(bare, marked[copied:at.Offset]...), at.Offset+len(literal)
		} else if at.Column == 1 && (tok == token.FUNC || tok == token.TYPE) {
			starts[at.Line] = true
		}
	}
	bare = append(bare, marked[copied:]...)
	for line := 1; line < len(origins); line++ {
		if !starts[line] {
			origins[line] = origins[line-1]
		}
	}
	final, err := format.Source(bare)
	if err != nil {
		return nil, nil, err
	}
	if bytes.Count(final, []byte("\n")) != len(origins)-2 {
		return nil, nil, errors.New("formatting moved its lines")
	}
	at := bytes.LastIndex(final, []byte(tablePlaceholder))
	final, err = format.Source(fmt.Append(nil, string(final[:at]), lineTable(origins), string(final[at+len(tablePlaceholder):])))
	return final, origins, err
}

// lineTable returns a string expression in the form of genrt.Lines.Table.
func lineTable(origins []source) string {
	rows, row, file := []string{`""`}, "", ""
	for line := 1; line < len(origins); line++ {
		s := origins[line]
		switch {
		case s == origins[line-1]:
			continue
		case s.line == 0:
			row += fmt.Sprint(line, ":- ")
		case s.file == file:
			row += fmt.Sprint(line, ":", s.line, " ")
		default:
			row, file = row+fmt.Sprintf("%d:%s:%d ", line, strings.ReplaceAll(s.file, " ", "_"), s.line), s.file
		}
		if len(row) > tableWidth {
			rows, row = append(rows, strconv.Quote(row)), ""
		}
	}
	if row != "" {
		rows = append(rows, strconv.Quote(row))
	}
	return strings.Join(rows, " +\n")
}
