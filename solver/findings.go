package solver

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/origin"
)

const (
	// hugeBound is the range of a column from which it is as good as unbounded.
	hugeBound = 1e6
	// looseFactor is how many times larger than the rows around it allow a big-M may be without remark,
	// and unusedFactor how many times larger than any use that the solution makes of it.
	looseFactor, unusedFactor = 3, 1000
	// runningLength is the length that the rows of a running sum must reach to matter.
	runningLength = 100
	// manyColumns is the number of auxiliary columns from which those of one line can matter.
	manyColumns = 500
	// manyTests is the number of conditions on one line from which their form can matter.
	manyTests = 20
	// manyBranchings is the number from which it matters where they fall.
	manyBranchings = 200
	// serious is the severity from which a finding is worth a warning.
	serious = 0.5
)

// findings returns the likely causes of a slow solve, the likeliest first. The
// severities rank the kinds by the harm that they typically do.
func (s *survey) findings() []Finding {
	all := []Finding{}
	if f, ok := s.lazyColumns(); ok {
		all = append(all, f)
	}
	rules := []func(*lineSurvey) (Finding, bool){s.noBound, s.pairLookup, s.looseBigM, s.split, s.runningSum, s.largeFormulation, s.branching}
	for _, l := range s.lines {
		for _, rule := range rules {
			if f, ok := rule(l); ok {
				f.Source = cmp.Or(f.Source, l.Source)
				all = append(all, f)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b Finding) int { return cmp.Compare(b.severity, a.severity) })
	seen := map[string]bool{}
	return slices.DeleteFunc(all, func(f Finding) bool { // one for each line
		again := seen[f.Source]
		seen[f.Source] = true
		return again
	})
}

func (s *survey) lazyColumns() (Finding, bool) {
	if s.book == nil || s.book.Rebuilds().Count == 0 {
		return Finding{}, false
	}
	var guilty *lineSurvey
	for _, l := range s.lines {
		if s.book.Rebuilds().Sources[l.Source] && (guilty == nil || l.auxCols > guilty.auxCols) {
			guilty = l
		}
	}
	if guilty == nil || guilty.auxCols == 0 {
		return Finding{}, false
	}
	return Finding{
		Kind: "lazy-columns", Source: guilty.Source, severity: 1,
		Cause:  fmt.Sprintf("this part of a lazy requirement needs new columns, so the search started over %s", times(s.book.Rebuilds().Count)),
		Advice: "make the requirement a sum of decisions and of tests such as next == j, with j running over the data",
	}, true
}

func times(n int) string {
	if n == 1 {
		return "once"
	}
	return fmt.Sprint(n, " times")
}

func (s *survey) noBound(l *lineSurvey) (Finding, bool) {
	if l.worst == nil || !l.worst.indicator || l.worst.needed < hugeBound {
		return Finding{}, false
	}
	f := Finding{Kind: "no-bound", severity: 0.9, Advice: "give it the tightest bound that cuts off no good plan, such as the total demand"}
	what := "a value has no useful bound"
	if j := s.unboundedDecision(*l.worst); j >= 0 {
		f.Source, what = s.colLine[j].Source, fmt.Sprintf("%v has no useful bound", s.p.ColLabel(int(j)))
	}
	f.Cause = fmt.Sprintf("%s, so the condition at %s has no big-M, and the relaxation may ignore it", what, l.Source)
	return f, true
}

func (s *survey) pairLookup(l *lineSurvey) (Finding, bool) {
	pairs := l.constructs[origin.Pair]
	return Finding{
		Kind: "pair-lookup", severity: 0.45 + 0.5*share(pairs, s.total.Cols),
		Cause:  fmt.Sprintf("a lookup at two decisions takes a binary for each pair of their values, %d of the %d columns", pairs, s.total.Cols),
		Advice: "look it up by something that has fewer values, or let one index be data, as in miles[i][next[i]] for a tour",
	}, pairs >= manyColumns && share(pairs, s.total.Cols) > 0.25
}

func (s *survey) looseBigM(l *lineSurvey) (Finding, bool) {
	r := l.worst
	if r == nil || r.indicator {
		return Finding{}, false
	}
	f := Finding{Kind: "big-m"}
	switch ratio := r.size / r.needed; {
	case r.needed > 0 && ratio >= looseFactor && r.because >= 0:
		label := s.p.RowLabel(r.because)
		f.severity = min(0.85, 0.45+0.2*math.Log10(ratio))
		f.Cause = fmt.Sprintf("its big-M is %.6g, though %s makes %.6g enough", r.size, located(label, label.String()), r.needed)
		f.Advice = fmt.Sprintf("write the two as one requirement on a new Bool, as in sum <= %.6g*dsl.Num(on)", r.needed+r.limit)
		if r.written {
			f.Advice = "use that value"
		}
		if index, _ := s.p.Rows.Row(int(r.row)); len(index) == 2 {
			f.severity /= 3 // presolve finds most bounds of a single column
		}
	case l.used > 0 && r.size >= unusedFactor*l.used:
		f.severity = min(0.85, 0.1+0.13*math.Log10(r.size/l.used))
		f.Cause = fmt.Sprintf("its big-M is %.6g, %s, and the solution uses at most %.6g of it", r.size, l.BigM.From, l.used)
		f.Advice = "lower that number to the most that a good plan can need"
	case l.used == 0 && r.size >= hugeBound*s.otherCoefficients(*r):
		f.severity = serious
		f.Cause = fmt.Sprintf("its big-M is %.6g, %s, so large that the relaxation ignores the condition", r.size, l.BigM.From)
		f.Advice = "lower that number to the most that a good plan can need"
	default:
		return f, false
	}
	return f, true
}

// split finds an if on a continuous decision whose branches compute values.
func (s *survey) split(l *lineSurvey) (Finding, bool) {
	tested := int32(-1)
	for _, r := range l.switches {
		index, _ := s.p.Rows.Row(int(r.row))
		if j, _ := s.widest(r); len(index) == 2 && j >= 0 && s.rowAux[r.row] && !s.colAux[j] && !s.p.Kinds[j].Whole() {
			tested = j
			break
		}
	}
	if tested < 0 || l.Binaries < manyTests || l.governs < 2*l.Binaries {
		return Finding{}, false
	}
	return Finding{
		Kind: "split", severity: 0.45 + 0.4*share(l.governs+l.auxRows, s.total.Rows),
		Cause: fmt.Sprintf("values depend on this test of %s, which takes %d big-M rows that the relaxation hardly feels",
			s.p.ColLabel(int(tested)).Name, l.governs+len(l.switches)),
		Advice: "make a decision for each side, as in power = in - out, let a Bool allow only one, and compute with both without an if",
	}, true
}

func (s *survey) runningSum(l *lineSurvey) (Finding, bool) {
	part := share(l.Nonzeros, s.total.Nonzeros)
	return Finding{
		Kind: "running-sum", severity: 0.25 + 0.35*part,
		Cause:  fmt.Sprintf("each row repeats a running sum, so its nonzeros grow with the square of its length, to %d of the %d", l.Nonzeros, s.total.Nonzeros),
		Advice: "give the sum a decision of its own at each step: require next == level + change, and go on with level = next",
	}, l.Rows >= runningLength/2 && share(l.repeated, l.Nonzeros) > 0.9 && part > 0.25
}

func (s *survey) largeFormulation(l *lineSurvey) (Finding, bool) {
	part := max(share(l.auxRows, s.total.Rows), share(l.auxCols, s.total.Cols))
	advice := "decide a Bool for each case, require that one holds, and add up data times dsl.Num of each"
	switch most := origin.Construct(append(l.formulations(), "")[0]); most {
	case eitherOr:
		advice = "narrow the ranges of what it compares, and leave out the pairs that the data already keeps apart"
	case origin.Logic, origin.If:
		advice = "add to a sum under a condition, and avoid assigning under one; collect sums in a slice, as a map also tracks which keys exist"
	case origin.Product:
		advice = "narrow the range of the integer factor"
	}
	return Finding{
		Kind: "large-formulation", severity: 0.3 + 0.5*part,
		Cause:  fmt.Sprintf("its formulation takes %d of the %d rows and %d of the %d columns", l.auxRows, s.total.Rows, l.auxCols, s.total.Cols),
		Advice: advice,
	}, (l.auxCols >= manyColumns || l.auxRows >= 4*manyColumns) && part > 0.5 && l.constructs[origin.OneHot] < l.auxCols/2 && !l.global
}

func (s *survey) branching(l *lineSurvey) (Finding, bool) {
	total := s.branchings()
	part := share(l.Branchings, total)
	f := Finding{
		Kind: "branching", severity: 0.3 * part,
		Cause:  fmt.Sprintf("%.0f %% of the %d branchings were on its columns", 100*part, total),
		Advice: "narrow their ranges, order those that are interchangeable, or accept a larger gap",
	}
	if l.auxCols > 0 && len(l.switches) > 0 {
		f.severity += 0.15
		f.Advice = "narrow the bounds of what it compares, or state the choice as a Bool that limits the decisions on either side"
	}
	return f, total >= manyBranchings && part > 0.5
}
