package heur

import "math"

// farkasReachCap stands in for equation 7 when the bound in it is missing or
// huge, so that scores stay finite and costs still tell such columns apart.
const farkasReachCap = 1e4

// farkasRule is Farkas diving. It rounds towards the cheaper bound, which moves
// the dual solution towards a Farkas proof, and any solution it meets is good.
func farkasRule() Rule {
	return Rule{Name: farkasDiving, Round: farkasRound, Score: farkasScore, SolveEveryStep: true}
}

// farkasRound is φ_F, equation 8.
func farkasRound(c *Candidate) Direction { return c.heavier(c.Cost, 0) }

// farkasScore is ψ_F, equation 10.
func farkasScore(c *Candidate, d Direction) float64 {
	return math.Abs(c.Cost) * farkasReach(c, d) * c.Distance(d)
}

// farkasReach is d_j, equation 7: how far the rounding moves a bound.
func farkasReach(c *Candidate, d Direction) float64 {
	if d == Up {
		return min(math.Ceil(c.Value)-c.Lower, farkasReachCap)
	}
	return min(c.Upper-math.Floor(c.Value), farkasReachCap)
}
