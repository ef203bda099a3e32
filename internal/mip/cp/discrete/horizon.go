package discrete

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
)

// boundPasses is how often the rows are read for bounds on columns that have none.
const boundPasses = 4

// finiteBounds returns bounds that keep some optimum, and are narrow where that can be shown.
func (m *Model) finiteBounds() (lower, upper []float64) {
	p := m.problem
	lower, upper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	wide := make([]bool, len(lower))
	findWide := func() (some bool) {
		for j := range wide {
			wide[j] = !(upper[j]-lower[j] <= widest/2)
			some = some || wide[j]
		}
		return some
	}
	for j, kind := range p.Kinds {
		if kind.Semi() {
			lower[j], upper[j] = min(lower[j], 0), max(upper[j], 0)
		}
	}
	for pass := 0; pass < boundPasses && findWide(); pass++ {
		m.implyBounds(lower, upper, wide)
	}
	if findWide() && len(p.Sets) == 0 && p.Lazy == nil {
		m.capAtHorizon(lower, upper, wide)
	}
	return lower, upper
}

// implyBounds narrows the wide columns by what each row leaves them.
func (m *Model) implyBounds(lower, upper []float64, wide []bool) {
	conditional := make([]bool, m.problem.NumRows())
	for _, in := range m.problem.Indicators {
		conditional[in.Row] = true
	}
	for s := range m.sides {
		if conditional[s.row] {
			continue
		}
		least := func(k int) float64 {
			a, j := s.sign*s.value[k], s.index[k]
			if a == 0 {
				return 0
			}
			return min(a*lower[j], a*upper[j])
		}
		slack, size, open := s.limit, math.Abs(s.limit), 0
		for k := range s.index {
			if term := least(k); math.IsInf(term, 0) {
				open++
			} else {
				slack, size = slack-term, size+math.Abs(term)
			}
		}
		for k, j := range s.index {
			a, room := s.sign*s.value[k], slack+1e-9*size+1e-9
			if term := least(k); !wide[j] || a == 0 || open > 1 || open == 1 && !math.IsInf(term, 0) {
				continue
			} else if open == 0 {
				room += term
			}
			if a > 0 {
				upper[j] = min(upper[j], max(math.Ceil(room/a), lower[j]))
			} else {
				lower[j] = max(lower[j], min(math.Floor(room/a), upper[j]))
			}
		}
	}
}

// capAtHorizon bounds the wide columns that gain nothing by being large, as
// start times do not. Lowered as far as they go, each rests on its bound or is
// pushed by one row. Where every such row has one other wide column, with the
// opposite coefficient, no chain of pushes passes a column twice.
func (m *Model) capAtHorizon(lower, upper []float64, wide []bool) {
	p := m.problem
	lowerable := make([]bool, len(wide))
	for j := range wide {
		lowerable[j] = wide[j] && m.sign*p.Cost[j] >= 0 && !math.IsInf(lower[j], 0) && !p.Kinds[j].Semi()
	}
	base, chain := math.Inf(-1), 0.0
	for _, g := range p.Globals {
		if g.Kind == global.Cumulative && g.Capacity.Col != global.None {
			lowerable[g.Capacity.Col] = false
		}
	}
	for _, g := range p.Globals {
		for _, t := range g.Tasks {
			length, offset := float64(t.Length.Offset), float64(t.Start.Offset)
			if t.Length.Col != global.None {
				length += upper[t.Length.Col]
			}
			chain += max(length, 0) + 2*math.Abs(offset)
			if j := t.Start.Col; j == global.None {
				base = max(base, 0)
			} else if !lowerable[j] {
				base = max(base, upper[j])
			}
		}
	}
	// A column with any other row is a sum. It must not push the others.
	push, sum, pushes := make([]float64, len(wide)), make([]bool, len(wide)), make([]bool, len(wide))
	for _, g := range p.Globals {
		for j := range g.Columns {
			pushes[j] = true
		}
	}
	for s := range m.sides {
		for k, j := range s.index {
			if a := s.sign * s.value[k]; a < 0 && lowerable[j] {
				need, others, plain := pushOn(s, k, lower, upper, lowerable)
				switch {
				case len(others) == 0:
					base = max(base, need)
				case plain:
					push[j] = max(push[j], need)
				default:
					sum[j] = true
				}
				for _, other := range others {
					pushes[other] = true
				}
			}
		}
	}
	for j := range wide {
		if lowerable[j] {
			if sum[j] && pushes[j] {
				return
			}
			base, chain = max(base, lower[j]), chain+math.Ceil(push[j])
		}
	}
	horizon := math.Ceil(base) + chain + 1
	if !(math.Abs(horizon) < 1e15) {
		return
	}
	m.capped = true
	needed := slices.Clone(lower)
	for j := range wide {
		if lowerable[j] && !sum[j] {
			upper[j] = min(upper[j], horizon)
		}
	}
	none := make([]bool, len(wide))
	for s := range m.sides {
		for k, j := range s.index {
			if s.sign*s.value[k] < 0 && sum[j] {
				need, _, _ := pushOn(s, k, lower, upper, none)
				needed[j] = max(needed[j], need)
			}
		}
	}
	for j := range sum {
		if sum[j] {
			upper[j] = min(upper[j], math.Ceil(needed[j]))
		}
	}
}

// pushOn returns the most that a side can ask of its k-th column, which eases it,
// apart from the others among the marked columns that strain it. It is plain if
// there is one such, and the side is a difference of the two.
func pushOn(s side, k int, lower, upper []float64, marked []bool) (need float64, others []int32, plain bool) {
	pivot := -s.sign * s.value[k]
	need, plain = -s.limit, true
	for i, j := range s.index {
		switch a := s.sign * s.value[i]; {
		case i == k || a == 0:
		case a > 0 && marked[j]:
			others, plain = append(others, j), plain && a == pivot && len(others) == 0
		default:
			plain = plain && !marked[j]
			need += max(a*lower[j], a*upper[j])
		}
	}
	return need / pivot, others, plain
}
