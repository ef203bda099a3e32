package solver

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode/utf8"
)

// maxTextLines is the number of lines, those with the largest share, that the text of a report shows.
const maxTextLines = 30

// String returns the report as text: the findings, a table of the lines, their big-Ms and their prices.
func (r Report) String() string {
	var text strings.Builder
	out := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.DiscardEmptyColumns)
	put := func(format string, args ...any) {
		for k, arg := range args {
			if s, ok := arg.(string); ok {
				args[k] = printable(s)
			}
		}
		_, _ = fmt.Fprintf(out, format, args...) // a Builder takes everything
	}
	put("%s: %d rows, %d columns (%d binary), %d nonzeros\n", cmp.Or(r.Name, "the problem"), r.Rows, r.Cols, r.Binaries, r.Nonzeros)
	if r.Effort != nil {
		put("%s\n", r.Effort.String())
	}
	for k, f := range r.Findings {
		put("\n%d. %s: %s.\n   Instead, %s.\n", k+1, f.Source, f.Cause, f.Advice)
	}

	lines := r.largestLines()
	put("\nline\trows\tcolumns\tbinaries\tnonzeros\t")
	if r.Effort != nil {
		put("branchings\tconflicts\ttight\t")
	}
	put("what\n")
	for _, l := range lines {
		put("%s\t%d\t%d\t%d\t%d\t", l.Source, l.Rows, l.Cols, l.Binaries, l.Nonzeros)
		if r.Effort != nil {
			put("%d\t%d\t%d\t", l.Branchings, l.Conflicts, l.Tight)
		}
		what := slices.DeleteFunc([]string{strings.Join(l.Names, ", "), strings.Join(l.Formulations, ", ")}, func(s string) bool { return s == "" })
		put("%s\n", cmp.Or(strings.Join(what, ": "), "columns"))
	}
	if more := len(r.Lines) - len(lines); more > 0 {
		put("and %d smaller\n", more)
	}
	if slices.ContainsFunc(lines, func(l Line) bool { return l.BigM != nil }) {
		put("\nline\tlargest big-M\n")
	}
	for _, l := range lines {
		if l.BigM != nil {
			put("%s\t%.6g, %s\n", l.Source, l.BigM.Value, l.BigM.From)
		}
	}
	if slices.ContainsFunc(lines, func(l Line) bool { return l.Prices != nil }) {
		put("\nline\trequirement\tprice\n")
	}
	for _, l := range lines {
		for _, p := range l.Prices {
			put("%s\t%s\t%.6g\n", l.Source, p.Requirement, p.Dual)
		}
	}
	_ = out.Flush()
	return text.String()
}

// largestLines returns, in their order, the lines that the text has room for.
func (r Report) largestLines() []Line {
	order := make([]int, len(r.Lines))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(r.Lines[b].Share, r.Lines[a].Share) })
	var lines []Line
	for _, k := range slices.Sorted(slices.Values(order[:min(len(order), maxTextLines)])) {
		lines = append(lines, r.Lines[k])
	}
	return lines
}

// printable escapes whatever in a name would move the cursor of a terminal.
func printable(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return s
	}
	quoted := strconv.Quote(s)
	return quoted[1 : len(quoted)-1]
}

// String returns the status, the gap that is left, and what it took.
func (e Effort) String() string {
	text := e.Status.String()
	if e.Objective != nil {
		text += fmt.Sprintf(", objective %.8g", *e.Objective)
	}
	if e.Bound != nil {
		text += fmt.Sprintf(", bound %.8g", *e.Bound)
	}
	if e.Gap != nil {
		text += fmt.Sprintf(", gap %.2f %%", 100**e.Gap)
	}
	return text + fmt.Sprintf(", %d nodes, %d conflicts, %v", e.Nodes, e.Conflicts, e.Time.Round(time.Millisecond))
}
