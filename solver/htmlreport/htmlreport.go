// Package htmlreport writes a [solver.Report] as one HTML page, which has no
// script and loads nothing. It is apart from package solver so that a program
// that only solves does not link it.
package htmlreport

import (
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom-mip/fathom/solver"
)

//go:embed page.html
var pageText string

// Write writes the page. It looks for the model's Go files, by their base
// names, in sources, such as os.DirFS(".") or an embed.FS. Lines whose file is
// not there, or all if sources is nil, are shown without their text.
func Write(w io.Writer, report *solver.Report, sources fs.FS) error {
	if report == nil {
		return errors.New("htmlreport: the report is nil")
	}
	t, err := template.New("page").Funcs(template.FuncMap{"join": strings.Join, "number": number}).Parse(pageText)
	if err != nil {
		return err
	}
	p := page{Report: report, Listings: listings(report, sources), Matrix: matrixPicture(report.Pattern), anchors: map[string]int{}}
	for k, l := range report.Lines {
		p.anchors[l.Source] = k
	}
	if report.Effort != nil {
		p.Chart = boundsChart(report.Effort)
	}
	return t.Execute(w, p)
}

func number(v float64) string { return strconv.FormatFloat(v, 'g', 6, 64) }

type page struct {
	*solver.Report
	Listings []listing
	Chart    *chart
	Matrix   *picture
	anchors  map[string]int
}

// Anchor returns the id of a line on the page.
func (p page) Anchor(source string) string { return fmt.Sprint("line-", p.anchors[source]) }

// listing is the lines of one file, or those that have no text.
type listing struct {
	File string
	Rows []row
}

type row struct {
	Number   int // 0 if there is no text
	Text     string
	AfterGap bool
	Line     *solver.Line // nil if it made nothing
	Guilty   bool
}

// Heat returns the shade of the row, from 0 to 5.
func (r row) Heat() int {
	heat, _ := slices.BinarySearch([]float64{0.02, 0.1, 0.25, 0.5, 0.75}, r.Line.Share)
	return heat
}

func listings(report *solver.Report, sources fs.FS) []listing {
	var files []string
	texts, rows := map[string][]string{}, map[string]map[int]row{}
	var bare listing
	for k := range report.Lines {
		l := &report.Lines[k]
		r := row{Text: l.Source, Line: l, Guilty: slices.ContainsFunc(report.Findings, func(f solver.Finding) bool { return f.Source == l.Source })}
		at := strings.LastIndex(l.Source, ":")
		file := l.Source[:max(at, 0)]
		n, _ := strconv.Atoi(l.Source[at+1:])
		if _, tried := texts[file]; !tried {
			texts[file] = readLines(sources, file)
		}
		if n < 1 || n > len(texts[file]) {
			bare.Rows = append(bare.Rows, r)
			continue
		}
		if rows[file] == nil {
			files, rows[file] = append(files, file), map[int]row{}
		}
		rows[file][n] = r
	}
	var all []listing
	for _, file := range files {
		all = append(all, listing{file, functionsAround(texts[file], rows[file])})
	}
	if len(bare.Rows) > 0 {
		all = append(all, bare)
	}
	return all
}

func readLines(sources fs.FS, file string) []string {
	if sources == nil || !strings.HasSuffix(file, ".go") {
		return nil
	}
	text, err := fs.ReadFile(sources, file)
	if err != nil {
		return nil
	}
	whole := strings.ToValidUTF8(strings.TrimPrefix(string(text), "\ufeff"), "\ufffd")
	return strings.Split(strings.ReplaceAll(whole, "\r\n", "\n"), "\n")
}

// functionsAround returns the rows of each top-level function that has one of the given lines.
func functionsAround(text []string, made map[int]row) []row {
	shown := make([]bool, len(text))
	for n := range made {
		from, to := n-1, n-1
		for from > 0 && !strings.HasPrefix(text[from], "func ") {
			from--
		}
		for to < len(text)-1 && text[to] != "}" && (to > from || !strings.HasSuffix(text[to], "}")) {
			to++
		}
		for k := from; k <= to; k++ {
			shown[k] = true
		}
	}
	var rows []row
	for k, line := range text {
		if shown[k] {
			r := made[k+1]
			r.Number, r.Text, r.AfterGap = k+1, line, len(rows) > 0 && !shown[k-1]
			rows = append(rows, r)
		}
	}
	return rows
}
