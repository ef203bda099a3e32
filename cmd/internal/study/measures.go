package study

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// Shifts of the geometric means. Those of time and of the integrals are shares
	// of the limit, so that they scale with the study.
	nodeShift     = 100
	workShift     = 1e7
	timeShift     = 0.01
	integralShift = 0.001
	gapShift      = 0.1 // per cent
	// typicalWorkRate is roughly the work of one second.
	typicalWorkRate = 2e8
)

// measure is a column of a comparison.
type measure struct {
	name  string
	shift float64
	of    func(*instance, *Observation) float64
}

// distance says how far a moment of a solve is from the end, from 0 to 1.
type distance func(*instance, Moment) float64

func primalGap(in *instance, m Moment) float64 { return gap(m.Objective, in.best) }
func dualGap(in *instance, m Moment) float64   { return gap(m.Bound, in.best) }
func ownGap(_ *instance, m Moment) float64     { return gap(m.Bound, m.Objective) }

func (a *Analysis) measures() []measure {
	limit, _ := a.scale()
	seconds, work := a.limits.Seconds, typicalWorkRate*a.limits.Seconds
	if a.limits.Work > 0 { // the time limit is then only a safeguard
		seconds, work = min(seconds, limit/typicalWorkRate), limit
	}
	integralOf := func(d distance) func(*instance, *Observation) float64 {
		return func(in *instance, o *Observation) float64 {
			return integral(o.History, a.at(Moment{Time: o.Time, Work: o.Effort}), a.at, func(m Moment) float64 { return d(in, m) })
		}
	}
	return []measure{
		{"time", timeShift * seconds, func(_ *instance, o *Observation) float64 { return a.seconds(o) }},
		{"work", workShift, func(_ *instance, o *Observation) float64 { return float64(o.Effort) }},
		{"nodes", nodeShift, func(_ *instance, o *Observation) float64 { return float64(o.Nodes) }},
		{"primal integral", integralShift * limit, integralOf(primalGap)},
		{"dual integral", integralShift * limit, integralOf(dualGap)},
		{"primal-dual integral", integralShift * limit, integralOf(ownGap)},
		{"primal integral by work", integralShift * work, primalIntegralByWork},
		{"final primal gap", gapShift, final(primalGap)},
		{"final gap", gapShift, final(ownGap)},
	}
}

// primalIntegralByWork leaves out the machine's speed, so it also cannot go beyond the slowest unfinished solve.
func primalIntegralByWork(in *instance, o *Observation) float64 {
	end := math.Inf(1)
	for _, other := range in.under {
		if other == o || !other.solved() {
			end = min(end, float64(other.Effort))
		}
	}
	return integral(o.History, end, func(m Moment) float64 { return float64(m.Work) }, func(m Moment) float64 { return primalGap(in, m) })
}

// final returns the distance at the end of a solve, in per cent. One that is only roundoff counts as 0.
func final(d distance) func(*instance, *Observation) float64 {
	return func(in *instance, o *Observation) float64 {
		n := len(o.History)
		switch {
		case o.solved():
			return 0
		case n == 0:
			return 100
		}
		if last := d(in, o.History[n-1]); last > tol.Epsilon {
			return 100 * last
		}
		return 0
	}
}
