package ipm

import "slices"

const (
	// A corrector aims at a step that is longer by reach, and another follows if it gains leastGain.
	reach, leastGain = 0.2, 1.01
	// spread is the factor by which a product may differ from the centre without being corrected.
	spread = 10
)

// centre adds a corrector that aims the outlying products of a longer step at
// a range around the centre, and reports whether another one is worth trying.
func (s *Solver) centre(centre float64) bool {
	d, c := &s.step, &s.corrector
	primal, dual := min(d.primal, 1), min(d.dual, 1)
	farPrimal, farDual := min((1+reach)*primal+reach, 1), min((1+reach)*dual+reach, 1)
	low, high := centre/spread, centre*spread
	clear(s.target)
	for k, b := range s.bounds {
		product := (s.t[k] + farPrimal*d.t[k]) * (s.z[k] + farDual*d.z[k])
		c.aim[k] = -min(product-min(max(product, low), high), high)
		s.target[b.variable] -= b.sign * c.aim[k] * s.inverseT[k]
	}
	if s.newton.solve(c.xy, s.target); s.careful {
		s.newton.refine(c.xy, s.target)
	}
	// The corrector is tried with several weights (Colombo and Gondzio, 2008).
	weights := [...]float64{1, 0.6, 0.3, 0}
	// The rates are the reciprocals of the lengths. Only a bound that the step with
	// or without the corrector reaches at more than the least rate can limit a mixture.
	const leastRate = 0.5
	primalRates := [...]float64{leastRate, leastRate, leastRate, leastRate}
	dualRates, leastPrimal, leastDual := primalRates, leastRate, leastRate
	for k, b := range s.bounds {
		dt := b.sign * c.xy[b.variable]
		dz := (c.aim[k] - s.z[k]*dt) * s.inverseT[k]
		c.t[k], c.z[k] = dt, dz
		if min(d.t[k], d.t[k]+dt) < -leastPrimal*s.t[k] {
			for e, w := range &weights {
				primalRates[e] = larger(primalRates[e], -(d.t[k]+w*dt)*s.inverseT[k])
			}
			leastPrimal = slices.Min(primalRates[:])
		}
		if min(d.z[k], d.z[k]+dz) < -leastDual*s.z[k] {
			inverse := 1 / s.z[k]
			for e, w := range &weights {
				dualRates[e] = larger(dualRates[e], -(d.z[k]+w*dz)*inverse)
			}
			leastDual = slices.Min(dualRates[:])
		}
	}
	s.Meter.Add(int64(14*len(s.bounds) + len(c.xy)))
	// Q ties the dual equations to the primal step, so both must take one weight.
	best, p, q := 0.0, 0, 0
	for e := range weights {
		for f := range weights {
			if lengths := 1 / (max(primalRates[e], 1) * max(dualRates[f], 1)); lengths > best && (e == f || !s.quadratic) {
				best, p, q = lengths, e, f
			}
		}
	}
	addMultiple(d.xy, weights[p], c.xy[:s.n])
	addMultiple(d.t, weights[p], c.t)
	addMultiple(d.xy[s.n:], weights[q], c.xy[s.n:])
	addMultiple(d.z, weights[q], c.z)
	d.primal, d.dual = 1/primalRates[p], 1/dualRates[q]
	return best > leastGain*primal*dual
}
