// Package history keeps what branching on each column has achieved, and scores
// candidates by hybrid branching (Achterberg and Berthold, "Hybrid branching").
package history

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/domain"
)

const (
	// Conflicts weigh this much more with each new one, so that old ones fade (VSIDS).
	activityGrowth = 1.02
	activityCap    = 1e50
	// tiny keeps a product score informative when one factor is zero.
	tiny = 1e-6
)

// record sums the observations of raising the bound of one side.
type record struct {
	gain, gains        float64 // objective gain per unit of distance; how many
	inferences, trials float64
	cutoffs            float64
}

func (r *record) add(other record, weight float64) {
	r.gain += weight * other.gain
	r.gains += weight * other.gains
	r.inferences += weight * other.inferences
	r.trials += weight * other.trials
	r.cutoffs += weight * other.cutoffs
}

// History is the branching record of every side of every column.
type History struct {
	sides         []record
	total         record
	activity      []float64
	totalActivity float64
	increment     float64
}

// New returns an empty record for cols columns.
func New(cols int) *History {
	return &History{sides: make([]record, 2*cols), activity: make([]float64, 2*cols), increment: 1}
}

// NumCols returns the number of columns.
func (h *History) NumCols() int { return len(h.sides) / 2 }

// Clone returns an independent copy.
func (h *History) Clone() *History {
	c := *h
	c.sides, c.activity = slices.Clone(h.sides), slices.Clone(h.activity)
	return &c
}

// Project returns the record for a problem whose column j was origin[j], or is
// new if that is negative. Each side keeps its averages but counts them as one
// observation at most, since the problem has changed.
func (h *History) Project(origin []int32) *History {
	const trust = 1
	p := New(len(origin))
	p.increment = h.increment
	for s := range p.sides {
		if origin[s/2] < 0 {
			continue
		}
		from := 2*int(origin[s/2]) + s%2
		r := h.sides[from]
		p.sides[s].add(r, trust/max(r.gains, trust))
		p.total.add(p.sides[s], 1)
		p.activity[s] = h.activity[from]
		p.totalActivity += p.activity[s]
	}
	return p
}

// Exchange adds to shared what h has seen since it equalled base, then makes
// h and base equal shared. Conflict activity stays each worker's own.
func (h *History) Exchange(shared, base *History) {
	for s := range h.sides {
		shared.sides[s].add(h.sides[s], 1)
		shared.sides[s].add(base.sides[s], -1)
	}
	shared.total.add(h.total, 1)
	shared.total.add(base.total, -1)
	copy(h.sides, shared.sides)
	copy(base.sides, shared.sides)
	h.total, base.total = shared.total, shared.total
}

// Gained notes that raising a side by distance raised the LP objective by gain.
func (h *History) Gained(s domain.Side, distance, gain float64) {
	perUnit := max(gain, 0) / max(distance, tiny)
	h.sides[s].gain += perUnit
	h.sides[s].gains++
	h.total.gain += perUnit
	h.total.gains++
}

// Tried notes a branching on a side and how many bounds it implied.
func (h *History) Tried(s domain.Side, inferences int) {
	h.sides[s].inferences += float64(inferences)
	h.sides[s].trials++
	h.total.inferences += float64(inferences)
	h.total.trials++
}

// CutOff notes that a tried branching left nothing to search.
func (h *History) CutOff(s domain.Side) {
	h.sides[s].cutoffs++
	h.total.cutoffs++
}

// Involved notes that a side's bound took part in a conflict.
func (h *History) Involved(s domain.Side) {
	h.activity[s] += h.increment
	h.totalActivity += h.increment
}

// Decay makes the conflicts so far count for less than those to come.
func (h *History) Decay() {
	if h.increment *= activityGrowth; h.increment > activityCap {
		for s := range h.activity {
			h.activity[s] /= h.increment
		}
		h.totalActivity /= h.increment
		h.increment = 1
	}
}

// Pseudocost returns the mean gain per unit of raising a side, or the mean
// over all sides if it has not been observed.
func (h *History) Pseudocost(s domain.Side) float64 {
	if r := &h.sides[s]; r.gains > 0 {
		return r.gain / r.gains
	}
	return h.meanGain()
}

func (h *History) meanGain() float64 {
	if h.total.gains == 0 {
		return 1
	}
	return h.total.gain / h.total.gains
}

// Inferences returns the mean number of bounds that raising a side implies.
func (h *History) Inferences(s domain.Side) float64 {
	return h.sides[s].inferences / max(h.sides[s].trials, 1)
}

// Observations returns how often the less known direction of a column has been seen.
func (h *History) Observations(col int32) float64 {
	up, down := &h.sides[domain.LowerSide(col)], &h.sides[domain.UpperSide(col)]
	return min(up.gains+up.cutoffs, down.gains+down.cutoffs)
}

// Scorer ranks the candidates of one node.
type Scorer struct {
	history                            *History
	gain, activity, inference, cutoffs float64 // the means over all sides
}

// Scorer returns a Scorer for the record as it stands, in a problem with so many integer columns.
func (h *History) Scorer(integers int) Scorer {
	trials := max(h.total.trials, 1)
	return Scorer{
		history:   h,
		gain:      max(h.meanGain(), tiny*tiny),
		activity:  max(h.totalActivity/float64(2*max(integers, 1)), tiny),
		inference: max(h.total.inferences/trials, tiny),
		cutoffs:   max(h.total.cutoffs/trials, tiny),
	}
}

// Score rates branching on a column whose children gain the given amounts.
func (s *Scorer) Score(col int32, downGain, upGain float64) float64 {
	// Thirty times the published weights: with little strong branching, gains are rougher guides.
	const conflictWeight, minorWeight = 0.3, 3e-3
	h := s.history
	up, down := domain.LowerSide(col), domain.UpperSide(col)
	u, d := &h.sides[up], &h.sides[down]
	perUp, perDown := 1/max(u.trials, 1), 1/max(d.trials, 1)
	conflicts := product(h.activity[down], h.activity[up], s.activity)
	cutoffs := product(d.cutoffs*perDown, u.cutoffs*perUp, s.cutoffs)
	inferences := product(d.inferences*perDown, u.inferences*perUp, s.inference)
	return product(downGain, upGain, s.gain) + conflictWeight*conflicts + minorWeight*(cutoffs+inferences)
}

// product maps the product of two values, relative to their mean, into [0, 1).
func product(down, up, mean float64) float64 {
	p := max(down, tiny*mean) * max(up, tiny*mean)
	return p / (p + mean*mean)
}
