package presolve

import "math"

// markWhole records that column j may be taken as whole. Its bounds are rounded
// only if they can bear it: the row that proves the column whole may hold just
// within the tolerance.
func (s *state) markWhole(j int32) {
	c := &s.cols[j]
	lower, upper := math.Ceil(c.lower-s.feasibility), math.Floor(c.upper+s.feasibility)
	if lower > upper || lower < c.lower-negligible || upper > c.upper+negligible {
		return
	}
	c.whole = true
	if s.known != nil && math.Abs(s.known[j]-math.RoundToEven(s.known[j])) > knownTolerance {
		s.known = nil
	}
	s.setBounds(j, lower, upper)
	s.found()
}

// wholeByEquation marks columns that an equation makes whole.
func (s *state) wholeByEquation() {
	open := make([]int32, len(s.rows)) // continuous columns in each equation
	var ready []int32
	for j := range s.cols {
		if c := &s.cols[j]; !c.whole && !c.gone {
			for _, e := range c.entries {
				open[e.index]++
			}
			if s.work += int64(len(c.entries)); s.halted() {
				return
			}
		}
	}
	for i, count := range open {
		if count == 1 && s.rows[i].equation() {
			ready = append(ready, int32(i))
		}
	}
	for k := 0; k < len(ready) && !s.halted(); k++ {
		r := &s.rows[ready[k]]
		for _, e := range r.entries {
			c := &s.cols[e.index]
			if c.whole || c.keep || !s.definesWhole(ready[k], e.index, e.value, r.lower) {
				continue
			}
			if s.markWhole(e.index); !c.whole {
				break
			}
			for _, f := range c.entries {
				if open[f.index]--; open[f.index] == 1 && s.rows[f.index].equation() {
					ready = append(ready, f.index)
				}
			}
		}
	}
}

// maxStepRatio limits how far from 1 the step of a rescaled column may be.
const maxStepRatio = 1000

// wholeInSteps rescales a continuous column with a cost, such as a makespan,
// whose rows hold only whole columns besides. Some optimum has it at a bound or
// against a row, and so at a multiple of the divisor of their data.
func (s *state) wholeInSteps(j int32) bool {
	c := &s.cols[j]
	if c.keep || c.cost == 0 {
		return false
	}
	var common divisor
	add := func(v float64) bool { return v == 0 || !finite(v) || common.add(v) }
	if !add(c.lower) || !add(c.upper) {
		return false
	}
	for _, e := range c.entries {
		r := &s.rows[e.index]
		if s.work += int64(len(r.entries)); !add(r.lower/e.value) || !add(r.upper/e.value) || s.halted() {
			return false
		}
		for _, f := range r.entries {
			if f.index != j && !add(f.value/e.value) {
				return false
			}
		}
	}
	step := common.value()
	if common.first == 0 || same(step, 1) || step > maxStepRatio || step < 1.0/maxStepRatio {
		return false
	}
	s.changeVariable(j, step, 0, math.RoundToEven(c.lower/step), math.RoundToEven(c.upper/step))
	s.markWhole(j)
	return true
}
