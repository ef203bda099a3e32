package conflict

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/tol"
)

// graph cuts the implication graph. Its frontier is a set of trail steps that
// cannot all hold; resolution replaces a step by those that implied it.
type graph struct {
	domain   *domain.Domain
	marked   []bool // by trail position: in the frontier
	touched  []int32
	perLevel []int32 // frontier steps not yet passed by the sweep
	size     int
	causes   []cause
	inClause []bool // by side
	literals []domain.Literal
	work     int64
}

// cause is a local bound that adds gain to a row's least activity.
type cause struct {
	at           int32
	weight, gain float64
}

func (g *graph) begin() {
	d := g.domain
	if missing := len(d.Trail) - len(g.marked); missing > 0 {
		g.marked = append(g.marked, make([]bool, missing)...)
	}
	g.perLevel = append(g.perLevel[:0], make([]int32, d.Level()+1)...)
	if g.inClause == nil {
		g.inClause = make([]bool, len(d.At))
	}
	g.size, g.work, g.literals = 0, 20, g.literals[:0]
}

func (g *graph) end() {
	for _, at := range g.touched {
		g.marked[at] = false
	}
	g.touched = g.touched[:0]
	for _, l := range g.literals {
		g.inClause[l.Side] = false
	}
}

// mark puts a step into the frontier, unless its bound holds everywhere.
func (g *graph) mark(at int32) {
	if at < 0 || g.marked[at] {
		return
	}
	if step := &g.domain.Trail[at]; step.Value > g.domain.Global[step.Side] {
		g.marked[at] = true
		g.touched = append(g.touched, at)
		g.perLevel[step.Level]++
		g.size++
	}
}

// explainLiterals marks the steps before a position that made some
// literals hold, but for the one on side skip.
func (g *graph) explainLiterals(literals []domain.Literal, skip domain.Side, before int32) bool {
	d := g.domain
	g.work += 2 * int64(len(literals))
	for _, l := range literals {
		if l.Side != skip && l.Value > d.Global[l.Side] {
			at := d.Earliest(l, d.Latest[l.Side])
			if at >= before {
				return false
			}
			g.mark(at)
		}
	}
	return true
}

func (g *graph) explainViolation(terms []domain.Term, rhs float64) bool {
	return g.explainActivity(terms, -1, rhs+tol.Feasibility, int32(len(g.domain.Trail)))
}

// explainStep marks the steps that implied the one at the given position.
func (g *graph) explainStep(at int32) bool {
	d := g.domain
	step := &d.Trail[at]
	capped := step.Side.Opposite()
	if step.Reason.IsClause() {
		return g.explainLiterals(d.Clause(step.Reason), capped, at)
	}
	if step.Reason.IsPropagator() {
		return g.explainLiterals(d.Explain(at), -1, at)
	}
	terms, rhs := d.Row(step.Reason)
	k := slices.IndexFunc(terms, func(t domain.Term) bool { return t.Side == capped })
	weight, bound := terms[k].Weight, -step.Value
	if d.Integer[capped.Col()] {
		// The next whole value must break the row.
		return g.explainActivity(terms, capped, rhs-weight*(bound+1)+tol.Feasibility, at)
	}
	return g.explainActivity(terms, capped, rhs-weight*bound, at)
}

// explainActivity marks few steps before a position under which the terms,
// but for the one on side skip, sum to at least need.
func (g *graph) explainActivity(terms []domain.Term, skip domain.Side, need float64, before int32) bool {
	d := g.domain
	causes := g.causes[:0]
	surplus, size, leastGain := -need, math.Abs(need), math.Inf(1)
	for _, t := range terms {
		if t.Side == skip {
			continue
		}
		at := d.Latest[t.Side]
		for at >= before {
			at = d.Trail[at].Previous
		}
		bound := d.Global[t.Side]
		if at >= 0 && d.Trail[at].Value > bound {
			gain := t.Weight * (d.Trail[at].Value - bound)
			bound = d.Trail[at].Value
			if !g.marked[at] {
				causes = append(causes, cause{at, t.Weight, gain})
				leastGain = min(leastGain, gain)
			}
		}
		surplus += t.Weight * bound
		size += math.Abs(t.Weight * bound)
	}
	g.causes = causes
	g.work += 3*int64(len(terms)) + 4*int64(len(causes))
	if math.IsInf(surplus, 0) || surplus < -domain.Roundoff*size {
		return false
	}
	surplus -= domain.Roundoff * size
	if surplus >= leastGain {
		// Give up the smallest gains first, and of equal ones the latest.
		slices.SortFunc(causes, func(a, b cause) int {
			if a.gain != b.gain {
				return cmp.Compare(a.gain, b.gain)
			}
			return int(b.at - a.at)
		})
		g.work += 12 * int64(len(causes))
	}
	for _, c := range causes {
		if c.gain <= surplus {
			surplus -= c.gain
			continue
		}
		// A weaker, earlier bound on the same side may do.
		for step := &d.Trail[c.at]; step.Previous >= 0 && !g.marked[c.at]; step = &d.Trail[c.at] {
			loss := c.weight * (step.Value - step.Old)
			if loss > surplus {
				break
			}
			surplus -= loss
			c.at = step.Previous
		}
		g.mark(c.at)
	}
	return true
}

// resolve sweeps the trail from its end, down to the first unique implication
// point of the deepest level, and resolves continuous bounds on every level,
// since their negation is not a bound. It leaves the frontier in g.literals,
// and reports whether that is a clause of at most the given length.
func (g *graph) resolve(longest int, observer Observer) bool {
	const growth = 4 // a frontier this many times too long will not shrink enough
	d := g.domain
	deepest := int32(-1)
	for at := int32(len(d.Trail)) - 1; g.size > 0; at-- {
		g.work++
		if !g.marked[at] {
			continue
		}
		if g.size+len(g.literals) > growth*longest {
			return false
		}
		step := &d.Trail[at]
		g.size--
		g.perLevel[step.Level]--
		if g.inClause[step.Side] {
			continue // a tighter bound on this side is in the clause
		}
		integer := d.Integer[step.Side.Col()]
		if integer {
			observer.Involved(step.Side)
		}
		switch {
		case step.Reason == domain.NoReason && !integer:
			return false
		case step.Reason != domain.NoReason && (!integer || step.Level >= deepest && g.perLevel[step.Level] > 0):
			if !g.explainStep(at) {
				return false
			}
		case step.Level >= deepest || !g.redundant(at):
			deepest = max(deepest, step.Level)
			g.inClause[step.Side] = true
			g.literals = append(g.literals, domain.Literal{Side: step.Side, Value: step.Value})
		}
	}
	return len(g.literals) <= longest
}

// redundant reports whether a step was resolved without lengthening the
// frontier: its reason is short and brings at most one new step. This covers
// the clause minimisation of Sörensson and Biere, and replaces the many zeros
// that a clique implies by the one that implied them.
func (g *graph) redundant(at int32) bool {
	const longestReason = 200
	d := g.domain
	reason := d.Trail[at].Reason
	if reason == domain.NoReason {
		return false
	}
	if reason.IsRow() {
		if terms, _ := d.Row(reason); len(terms) > longestReason {
			return false
		}
	}
	from := len(g.touched)
	explained := g.explainStep(at)
	added := g.touched[from:]
	if explained && (len(added) == 0 || len(added) == 1 && d.Integer[d.Trail[added[0]].Side.Col()]) {
		return true
	}
	for _, extra := range added {
		g.marked[extra] = false
		g.perLevel[d.Trail[extra].Level]--
		g.size--
	}
	g.touched = g.touched[:from]
	return false
}
