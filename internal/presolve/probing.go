package presolve

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/clique"
)

const (
	// Probing may spend probeEffort on each nonzero before it has found anything,
	// but beyond probeCeiling only probeEffortLarge.
	probeEffort      = 200
	probeEffortLarge = 3
	probeCeiling     = 1_200_000
	// Each find earns probeReward for each nonzero of an average column, about
	// what the search would spend on it, until probeStretch times the first
	// allowance is gone.
	probeReward  = 1500
	probeStretch = 12
	// spareImplications are kept beyond one for every two nonzeros.
	spareImplications = 20_000
	// minLift is the least gain, relative to the coefficient, for which a row is rewritten.
	minLift = 1e-3
)

// prober holds what a pass of probing has learnt. Bounds and ties are applied at the end.
type prober struct {
	*propagator
	atZero    []outcome // per column
	hull      []boundChange
	ties      []tie
	tied      []bool
	lifts     []lift  // of the trial under way
	lastProbe []int32 // per row: the last of its columns to be probed, plus one
	finds     int64
}

// outcome holds a column's bounds when the binary probe−1 is zero.
type outcome struct {
	probe        int32
	lower, upper float64
}

// tie says that col is atZero or atOne according to a binary.
type tie struct {
	col, binary   int32
	atZero, atOne float64
}

// lift says that an inequality has at least the given slack when a literal holds.
type lift struct {
	row   int32
	slack float64
}

// probe sets binaries to zero and to one in turn and propagates (Savelsbergh
// 1994). What holds in both cases holds outright; a column fixed in both is
// tied to the binary; a row left with slack gets a tighter coefficient; and the
// rest is kept as implications. It stops when it no longer finds anything.
func (s *state) probe() {
	candidates := s.probingOrder()
	if len(candidates) == 0 {
		return
	}
	p := &prober{
		propagator: newPropagator(s), atZero: make([]outcome, len(s.cols)), tied: make([]bool, len(s.cols)),
		lastProbe: make([]int32, len(s.rows)),
	}
	s.purgeImplications()
	old := len(s.implications)
	allowance := min(probeEffort*int64(s.nonzeros), probeCeiling+probeEffortLarge*int64(s.nonzeros))
	if s.probeRounds++; s.probeRounds > 1 {
		allowance /= 4
	}
	start, reward := s.work, probeReward*int64(s.nonzeros)/int64(s.size)
	for _, j := range candidates {
		if s.work-start > min(allowance+p.finds*reward, probeStretch*allowance) || s.halted() {
			break
		}
		if c := &p.cols[j]; c.lower < c.upper && !p.tied[j] {
			s.cols[j].probedIn = s.probeRounds
			p.probeColumn(j)
		}
	}
	// New implications supersede the old ones of the same binary.
	kept := slices.DeleteFunc(s.implications[:old], func(im clique.Implication) bool {
		return s.cols[im.If.Col()].probedIn == s.probeRounds
	})
	s.implications = append(kept, s.implications[old:]...)
	if !s.halted() {
		p.apply()
	}
}

// probingOrder lists the binaries: those probed longest ago first, and among
// them those in many short rows.
func (s *state) probingOrder() []int32 {
	const scoreBits = 24
	var keys []uint64
	for j := range s.cols {
		if c := &s.cols[j]; !c.gone && c.binary() && len(c.entries) > 0 {
			score := 0
			for _, e := range c.entries {
				score += 1 + longList/len(s.rows[e.index].entries)
			}
			s.work += int64(len(c.entries))
			keys = append(keys, uint64(c.probedIn)<<(32+scoreBits)|uint64(max(0, 1<<scoreBits-1-score))<<32|uint64(j))
			if s.halted() {
				return nil
			}
		}
	}
	// More than this many would never be reached, and sorting them cannot be interrupted.
	const maxCandidates = 100_000
	if len(keys) > maxCandidates {
		from := int(s.probeRounds) * maxCandidates % (len(keys) - maxCandidates + 1)
		keys = keys[from : from+maxCandidates]
	}
	slices.Sort(keys)
	order := make([]int32, len(keys))
	for k, key := range keys {
		order[k] = int32(uint32(key))
	}
	return order
}

func (p *prober) probeColumn(j int32) {
	s := p.s
	for _, e := range s.cols[j].entries {
		p.lastProbe[e.index] = j + 1
	}
	implications := len(s.implications)
	p.hull = p.hull[:0]
	for _, one := range [...]bool{false, true} {
		value := 0.0
		if one {
			value = 1
		}
		for _, e := range s.cols[j].entries {
			p.needs[e.index] = needsBoth // for lifting
		}
		p.set(j, value, value)
		if !p.propagate() {
			s.implications = s.implications[:implications]
			p.hull = append(p.hull[:0], boundChange{col: j, lower: 1 - value, upper: 1 - value})
			p.undo()
			break
		}
		p.noteLifts(clique.Lit(j, one))
		p.noteBounds(clique.Lit(j, one))
		p.undo()
		p.applyLifts(clique.Lit(j, one))
	}
	for _, e := range s.cols[j].entries {
		p.watchSides(e.index)
	}
	p.permanent = true
	for _, b := range p.hull {
		if c := &p.cols[b.col]; c.whole {
			p.finds++
		}
		p.set(b.col, b.lower, b.upper)
	}
	if !p.propagate() {
		s.conclude(Infeasible)
	}
	p.commit()
	p.permanent = false
}

// noteBounds goes through the bounds that follow from the literal.
func (p *prober) noteBounds(when clique.Literal) {
	j := when.Col()
	p.s.work += int64(len(p.trail))
	for _, was := range p.trail[1:] {
		c, zero := &p.cols[was.col], &p.atZero[was.col]
		p.noteImplication(when, was)
		if !when.One() {
			*zero = outcome{j + 1, c.lower, c.upper}
			continue
		}
		if zero.probe != j+1 {
			continue
		}
		if lower, upper := min(c.lower, zero.lower), max(c.upper, zero.upper); lower > was.lower || upper < was.upper {
			p.hull = append(p.hull, boundChange{col: was.col, lower: lower, upper: upper})
		}
		// Two values that differ by rounding error would give the binary a coefficient of nothing else.
		apart := math.Abs(c.lower-zero.lower) > min(minExcess*max(1, math.Abs(c.lower)), maxRounding)
		if c.lower == c.upper && zero.lower == zero.upper && apart && !p.tied[was.col] && !p.s.cols[was.col].keep {
			p.tied[was.col] = true
			p.ties = append(p.ties, tie{was.col, j, zero.lower, c.lower})
			p.finds++
		}
	}
}

// noteImplication keeps a bound that follows from the literal, unless one row shows it plainly.
func (p *prober) noteImplication(when clique.Literal, was boundChange) {
	s, c := p.s, &p.cols[was.col]
	if len(s.implications) > s.nonzeros/2+spareImplications {
		return
	}
	if p.lastProbe[was.reason] == when.Col()+1 && (s.cols[was.col].binary() || len(s.rows[was.reason].entries) == 2) {
		return
	}
	if c.lower > was.lower {
		s.implications = append(s.implications, clique.Implication{If: when, Col: was.col, Bound: c.lower})
	}
	if c.upper < was.upper {
		s.implications = append(s.implications, clique.Implication{If: when, Col: was.col, Upper: true, Bound: c.upper})
	}
}

// noteLifts finds the inequalities of the literal's column that it leaves with slack.
func (p *prober) noteLifts(when clique.Literal) {
	p.lifts = p.lifts[:0]
	for _, e := range p.s.cols[when.Col()].entries {
		r, slack := &p.rows[e.index], 0.0
		switch {
		case r.lower == -inf && r.maxInf == 0:
			slack = r.upper - r.max
		case r.upper == inf && r.minInf == 0:
			slack = r.min - r.lower
		}
		// A lift that all but cancels the coefficient would leave one made largely of rounding error.
		size := math.Abs(e.value)
		if rest := math.Abs(sumOrZero(size, -slack)); rest > 0 && rest < minExcess*size {
			continue
		}
		if slack > max(minLift*size, minExcess) && slack < inf && r.noise < p.s.feasibility/10 {
			p.lifts = append(p.lifts, lift{e.index, slack})
		}
	}
}

// apply makes the changes that probing has found.
func (p *prober) apply() {
	s := p.s
	for j := range int32(len(s.cols)) {
		if c := &p.cols[j]; c.trial != 0 {
			if raised, lowered := s.narrow(j, c.lower, c.upper); raised || lowered {
				s.found()
			}
		}
	}
	// A tie's binary may itself have been tied later, so the order of finding is kept.
	for _, t := range p.ties {
		if s.halted() {
			return
		}
		c, b := &s.cols[t.col], &s.cols[t.binary]
		if b.gone || !b.binary() || min(t.atZero, t.atOne) < c.lower || max(t.atZero, t.atOne) > c.upper {
			continue
		}
		if s.known != nil && math.Abs(s.known[t.col]-t.atZero-(t.atOne-t.atZero)*s.known[t.binary]) > knownTolerance*(1+math.Abs(s.known[t.col])) {
			s.exclude()
		}
		s.tieToBinary(t.col, t.binary, t.atZero, t.atOne)
		s.found()
	}
}

// applyLifts adds slack times the literal to the left of each sign·(a·x) ≤ side.
// Later trials see the new rows, so several lifts of one row add up.
func (p *prober) applyLifts(when clique.Literal) {
	s := p.s
	for _, l := range p.lifts {
		r := &s.rows[l.row]
		sign, _, _ := r.oneSided()
		gain := sign * l.slack
		if !when.One() {
			gain = -gain
			r.shiftSides(gain)
		}
		s.addToEntry(l.row, when.Col(), gain)
		p.reload(l.row)
		s.found()
	}
	p.finds += int64(min(len(p.lifts), 1))
}
