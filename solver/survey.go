package solver

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom-mip/fathom/internal/origin"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const (
	maxNames    = 4   // for one line
	maxStems    = 100 // past which the names of a file are cut shorter
	patternSize = 96  // cells along a side of the picture of the matrix
	// surveyInterval is the number of rows or columns between looks at the clock.
	surveyInterval = 1024
)

// survey sorts the rows and columns of a problem by line, and is what a Report is made from.
type survey struct {
	p                *model.Problem
	book             origin.Book // nil unless a Builder made the problem
	meter            *work.Meter
	lines            []*lineSurvey
	rowLine, colLine []*lineSurvey
	rowAux, colAux   []bool
	total            Size
	pattern          [][]int32
	effort           *Effort
}

type lineSurvey struct {
	Line
	auxRows, auxCols int
	constructs       map[origin.Construct]int
	switches         []switchedRow
	worst            *switchedRow // of those
	used             float64      // the most of a big-M that the solution needs
	governs          int          // auxiliary big-M rows of other lines that its columns switch
	cut              bool         // its stem is shorter than some name
	global           bool         // it has a global constraint, which a search of its own takes whole
	into             *lineSurvey  // the line that took its stem over
	repeated         int          // nonzeros that repeat the whole of the line's row before
	longest          int          // row
}

// newSurvey returns the survey of p, or nil if the meter stops it.
func newSurvey(p *model.Problem, meter *work.Meter) *survey {
	s := &survey{p: p, meter: meter, total: Size{Rows: p.NumRows(), Cols: p.NumCols(), Nonzeros: p.NumNonzeros()}}
	s.book, _ = p.Labels.(origin.Book)
	if !s.group() {
		return nil
	}
	for j, l := range s.colLine {
		if l.Cols++; isBinary(p, j) {
			l.Binaries++
			s.total.Binaries++
		}
		if s.colAux[j] {
			if l.auxCols++; s.book != nil {
				l.constructs[s.book.Construct(j)]++
			}
		}
	}
	for _, c := range p.Globals {
		l := s.colLine[c.If]
		l.global = true
		l.constructs[origin.Construct("a "+c.Kind.String()+" constraint")]++
	}
	for i, l := range s.rowLine {
		length := int(p.Rows.Start[i+1] - p.Rows.Start[i])
		l.Rows, l.Nonzeros, l.longest = l.Rows+1, l.Nonzeros+length, max(l.longest, length)
		if s.rowAux[i] {
			l.auxRows++
		}
	}
	for _, step := range []func(){s.countRepeats, s.findSwitches, s.probeSwitches} {
		if step(); meter.Stopped() {
			return nil
		}
	}
	return s
}

func isBinary(p *model.Problem, j int) bool {
	return p.Kinds[j] == model.Integer && p.ColLower[j] >= 0 && p.ColUpper[j] <= 1
}

// group gives each row and column its line, and reports whether time allowed it.
func (s *survey) group() bool {
	bySource := map[string]*lineSurvey{}
	var stems []*lineSurvey
	var last *lineSurvey
	place := func(n int, label func(int) model.Label) (lines []*lineSurvey, auxiliary []bool) {
		lines, auxiliary = make([]*lineSurvey, n), make([]bool, n)
		for k := range n {
			if k%surveyInterval == 0 && s.meter.Stopped() {
				return nil, nil
			}
			l := label(k)
			source := l.Source
			if source == "" {
				source = stem(l.Name)
			}
			if last == nil || last.Source != source {
				if last = bySource[source]; last == nil {
					last = &lineSurvey{Line: Line{Source: source}, constructs: map[origin.Construct]int{}}
					if bySource[source] = last; l.Source == "" {
						stems = append(stems, last)
					} else {
						s.lines = append(s.lines, last)
					}
				}
			}
			if l.Source != "" && !l.Auxiliary && len(last.Names) < maxNames && !slices.Contains(last.Names, l.Name) {
				last.Names = append(last.Names, l.Name)
			}
			last.cut = last.cut || source != l.Name
			lines[k], auxiliary[k] = last, l.Auxiliary
		}
		return lines, auxiliary
	}
	s.rowLine, s.rowAux = place(s.p.NumRows(), s.p.RowLabel)
	s.colLine, s.colAux = place(s.p.NumCols(), s.p.ColLabel)
	if s.meter.Stopped() {
		return false
	}
	slices.SortFunc(s.lines, func(a, b *lineSurvey) int {
		fileA, lineA := splitSource(a.Source)
		fileB, lineB := splitSource(b.Source)
		return cmp.Or(cmp.Compare(fileA, fileB), cmp.Compare(lineA, lineB))
	})
	for _, shorten := range []func(string) string{firstWord, firstLetters(2), firstLetters(1)} {
		if len(stems) > maxStems {
			stems = s.merge(stems, shorten)
		}
	}
	for _, l := range stems {
		if l.cut {
			l.Source += "*"
		}
	}
	s.lines = append(s.lines, stems...)
	return true
}

func splitSource(source string) (file string, line int) {
	at := strings.LastIndex(source, ":")
	line, _ = strconv.Atoi(source[at+1:])
	return source[:max(at, 0)], line
}

// stem returns a name up to its first digit or bracket, or else up to its last underscore.
func stem(name string) string {
	for k := range len(name) {
		if c := name[k]; '0' <= c && c <= '9' || c == '[' || c == '(' || c == '{' {
			return name[:k]
		}
	}
	if k := strings.LastIndex(name, "_"); k > 0 {
		return name[:k+1]
	}
	return name
}

func firstWord(name string) string {
	if k := strings.IndexAny(name, "_.-#,:$ "); k >= 0 {
		return name[:k+1]
	}
	return name
}

func firstLetters(n int) func(string) string {
	return func(name string) string {
		letters := []rune(name)
		return string(letters[:min(n, len(letters))])
	}
}

// merge joins the stems that are equal when shortened.
func (s *survey) merge(stems []*lineSurvey, shorten func(string) string) (merged []*lineSurvey) {
	first := map[string]*lineSurvey{}
	for _, l := range stems {
		if l.Source = shorten(l.Source); first[l.Source] == nil {
			first[l.Source], merged = l, append(merged, l)
		}
		l.into, first[l.Source].cut = first[l.Source], true
	}
	for _, lines := range [][]*lineSurvey{s.rowLine, s.colLine} {
		for k, l := range lines {
			lines[k] = cmp.Or(l.into, l)
		}
	}
	return merged
}

// countRepeats finds the rows that have every column of the row before them on their line, as running sums do.
func (s *survey) countRepeats() {
	before := map[*lineSurvey][]int32{}
	inRow := make([]int32, s.p.NumCols())
	for i, l := range s.rowLine {
		index, _ := s.p.Rows.Row(i)
		if l.longest < runningLength {
			continue
		}
		for _, j := range index {
			inRow[j] = int32(i + 1)
		}
		if earlier := before[l]; !slices.ContainsFunc(earlier, func(j int32) bool { return inRow[j] != int32(i+1) }) {
			l.repeated += len(earlier)
		}
		before[l] = index
	}
}

// report returns all that the survey knows so far.
func (s *survey) report() *Report {
	if s.pattern == nil {
		s.pattern = pattern(s.p)
	}
	r := &Report{Name: s.p.Name, Size: s.total, Findings: s.findings(), Lines: make([]Line, len(s.lines)), Effort: s.effort, Pattern: s.pattern}
	branchings := s.branchings()
	var methods map[string][]string
	if s.book != nil {
		methods = s.book.Methods()
	}
	for k, l := range s.lines {
		l.Share = max(share(l.Nonzeros, s.total.Nonzeros), share(l.Cols, s.total.Cols), share(l.Branchings, branchings))
		l.Formulations = append(slices.Compact(slices.Sorted(slices.Values(methods[l.Source]))), l.formulations()...)
		r.Lines[k] = l.Line
	}
	return r
}

func (s *survey) branchings() (total int64) {
	for _, l := range s.lines {
		total += l.Branchings
	}
	return total
}

func share[T int | int64](part, whole T) float64 { return float64(part) / float64(max(whole, 1)) }

// eitherOr is what a line is said to have whose binaries are all the formulation's own choices.
const eitherOr origin.Construct = "a binary for each either-or"

// formulations names what the line became, the commonest first.
func (l *lineSurvey) formulations() []string {
	var names []string
	for construct := range l.constructs {
		if construct != origin.Helper {
			names = append(names, string(construct))
		}
	}
	slices.SortFunc(names, func(a, b string) int {
		return cmp.Or(cmp.Compare(l.constructs[origin.Construct(b)], l.constructs[origin.Construct(a)]), cmp.Compare(a, b))
	})
	if len(names) == 0 && l.Binaries > 0 && l.auxCols > 0 {
		names = append(names, string(eitherOr))
	}
	if slices.ContainsFunc(l.switches, func(r switchedRow) bool { return !r.indicator }) {
		names = append(names, "big-M rows")
	}
	if slices.ContainsFunc(l.switches, func(r switchedRow) bool { return r.indicator }) {
		names = append(names, "indicator rows")
	}
	if len(names) == 0 && l.Rows > 0 {
		names = append(names, "linear rows")
	}
	return names
}

func pattern(p *model.Problem) [][]int32 {
	rows, cols := p.NumRows(), p.NumCols()
	grid := make([][]int32, min(rows, patternSize))
	for k := range grid {
		grid[k] = make([]int32, min(cols, patternSize))
	}
	cellOf := make([]uint8, cols)
	for j := range cellOf {
		cellOf[j] = uint8(j * min(cols, patternSize) / cols)
	}
	for i := range rows {
		cells := grid[i*len(grid)/rows]
		index, _ := p.Rows.Row(i)
		for _, j := range index {
			cells[cellOf[j]]++
		}
	}
	return grid
}
