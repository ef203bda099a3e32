package study

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// Tables returns, as Markdown, the paper's tables and a comparison of all
// settings, as far as the observations allow.
func (a *Analysis) Tables() string {
	var t tableWriter
	t.paragraph("# Study of the diving heuristics")
	t.paragraph(a.legend())
	if e := farkasExperiment(); every(e.main, a.has) {
		focus := e.focus(a)
		groups := append(a.groups(e.main), focus)
		t.paragraph("## Table 1: Farkas diving")
		a.compare(&t, groups, e.main)
		t.dives(groups, farkasSubjects())
		t.paragraph("## Table 2: Farkas diving without its parts")
		a.compare(&t, []group{focus}, slices.Concat(e.main, e.ablations))
	}
	if e := lockExperiment(); every(e.main, a.has) {
		groups := a.groups(e.main)
		t.paragraph("## Table 3: coefficient and conflict diving")
		a.compare(&t, groups, e.main)
		t.dives(groups, lockSubjects())
		t.paragraph("## Table 4: conflict diving without its parts")
		a.compare(&t, []group{e.focus(a)}, slices.Concat(e.main, e.ablations))
	}
	if mix := []string{"default", OwnMix}; every(mix, a.has) {
		t.paragraph("## Table 5: Fathom's own mix")
		a.compare(&t, a.groups(mix), mix)
		t.dives(a.groups(mix), mixSubjects())
	}
	if settings := slices.Clone(a.settings); len(settings) > 0 {
		if k := slices.Index(settings, "default"); k > 0 {
			settings = slices.Insert(slices.Delete(settings, k, k+1), 0, "default")
		}
		t.paragraph("## Every setting")
		a.compare(&t, []group{{"run under each", a.instances}}, settings)
	}
	t.list("## Errors: results that contradict each other", a.Disagreements)
	t.list("## Solves without a result", a.Failures)
	return t.String()
}

// groups returns the rows of a table: all instances, the affected ones, ever harder parts of those, and the unsolved.
func (a *Analysis) groups(settings []string) []group {
	return slices.Concat([]group{a.all(settings...)}, a.ladder(a.affected(settings...), settings...), []group{a.unsolved(settings...)})
}

func (a *Analysis) legend() string {
	limits, clock := fmt.Sprintf("%g s", a.limits.Seconds), "clock time"
	if a.limits.Work > 0 {
		limits += fmt.Sprintf(" and %.3g work", float64(a.limits.Work))
	}
	if a.useCPU {
		clock = "CPU time of the process"
	}
	_, unit := a.scale()
	m := a.measures()
	return fmt.Sprintf("%d instances (a model and a seed), limit %s. A group's first row has shifted geometric means: "+
		"%s in seconds (shift %.3g), work (%.3g), nodes (%.3g), integrals of the gap over %s (%.3g), and final gaps in %% (%.3g). "+
		"The integral by work ends at the least work that an unfinished solve of the instance did. "+
		"The other rows have quotients to that, with 95 %% bootstrap intervals over models. Counts of dives are means per instance.",
		len(a.instances), limits, clock, m[0].shift, m[1].shift, m[2].shift, strings.Replace(unit, "s", "seconds", 1), m[3].shift, gapShift)
}

// compare writes one row for each group and setting. The first setting is the baseline.
func (a *Analysis) compare(t *tableWriter, groups []group, settings []string) {
	settings = slices.DeleteFunc(slices.Clone(settings), func(s string) bool { return !a.has(s) })
	header := []string{"group", "instances", "setting", "solved"}
	for _, m := range a.measures() {
		header = append(header, m.name)
	}
	t.header(header)
	for _, g := range groups {
		g = g.observed(settings...)
		lead := []string{g.name, strconv.Itoa(len(g.instances))}
		if len(g.instances) == 0 {
			t.row(append(lead, make([]string, len(header)-len(lead))...))
			continue
		}
		for _, setting := range settings {
			solved := g.where("", func(in *instance) bool { return in.under[setting].solved() })
			cells := append(lead, setting, strconv.Itoa(len(solved.instances)))
			for _, m := range a.measures() {
				cells = append(cells, m.cell(g, setting, settings[0]))
			}
			t.row(cells)
			lead = []string{"", ""}
		}
	}
	t.paragraph("")
}

// cell is the mean if setting is the baseline, and otherwise the quotient with
// its interval. Where zeros in the baseline leave that without limit, it is the mean too.
func (m measure) cell(g group, setting, baseline string) string {
	var pairs []pair
	var values []float64
	for _, in := range g.instances {
		p := pair{in.model, m.of(in, in.under[setting]), m.of(in, in.under[baseline])}
		pairs, values = append(pairs, p), append(values, p.value)
	}
	if setting == baseline {
		return number(shiftedMean(values, m.shift))
	}
	q := quotient(pairs, m.shift)
	switch low, high, ok := interval(pairs, m.shift); {
	case math.IsInf(q, 1) || math.IsInf(high, 1):
		return "mean " + number(shiftedMean(values, m.shift))
	case ok:
		return fmt.Sprintf("%.3f (%.3f–%.3f)", q, low, high)
	}
	return fmt.Sprintf("%.3f", q)
}

// number shows about three digits.
func number(v float64) string {
	if v >= 100 && v < 1e6 {
		return fmt.Sprintf("%.0f", v)
	}
	return fmt.Sprintf("%.3g", v)
}

// tableWriter builds Markdown.
type tableWriter struct{ strings.Builder }

func (t *tableWriter) paragraph(text string) {
	if text != "" {
		t.WriteString(text + "\n")
	}
	t.WriteString("\n")
}

func (t *tableWriter) row(cells []string) { t.WriteString("| " + strings.Join(cells, " | ") + " |\n") }

func (t *tableWriter) header(cells []string) {
	t.row(cells)
	t.WriteString(strings.Repeat("|---", len(cells)) + "|\n")
}

// list writes lines as an indented block, in which file names and messages cannot act as markup.
func (t *tableWriter) list(title string, lines []string) {
	if len(lines) == 0 {
		return
	}
	t.paragraph(title)
	for _, line := range lines {
		t.WriteString("    " + strings.Join(strings.Fields(line), " ") + "\n")
	}
	t.paragraph("")
}

// dives writes what the subjects did, on average, in each group.
func (t *tableWriter) dives(groups []group, subjects []subject) {
	t.header([]string{"group", "dive", "calls", "solutions", "improving", "best", "conflicts", "prunings", "deductions", "path length", "LP iterations", "work"})
	for _, g := range groups {
		if len(g.instances) == 0 {
			continue
		}
		name := g.name
		for _, s := range subjects {
			cells := []string{name, s.label}
			for _, count := range []func(Record) float64{calls, solutions, improving, bestFound, conflicts, prunings, deductions, pathLength, iterations, workDone} {
				cells = append(cells, number(stat.Mean(s.counts(g, count), nil)))
			}
			t.row(cells)
			name = ""
		}
	}
	t.paragraph("")
}
