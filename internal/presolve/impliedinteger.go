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
