package heur

const (
	// paperKappa lets a conflict lock count three times as much as a row's.
	paperKappa = 0.75
	// controlKappa is the weight in the paper's conf-like-coefdiving experiment.
	controlKappa = 0.5
)

// lockWeights is κ, the share of conflict locks in a column's weights.
type lockWeights struct{ kappa float64 }

// conflictRule is conflict diving. It rounds the most locked column in its
// most locked direction, so as to fail early and learn from the failure.
func conflictRule(w *lockWeights) Rule {
	return Rule{Name: conflictDiving, Round: w.round, Score: w.weight}
}

// weight is ρ = κ·ξ + (1−κ)·ζ for one direction, and so also ψ_C, equation 12.
func (w *lockWeights) weight(c *Candidate, d Direction) float64 {
	return w.kappa*float64(c.ConflictLocks[d]) + (1-w.kappa)*float64(c.Locks[d])
}

// round is φ_C, equation 11.
func (w *lockWeights) round(c *Candidate) Direction {
	return c.heavier(w.weight(c, Down), w.weight(c, Up))
}

// conflictLikeCoefficientRule is the paper's control: coefficient diving with
// conflict locks in the score alone.
func conflictLikeCoefficientRule(w *lockWeights) Rule {
	return Rule{Name: conflictDiving, Round: coefficientRound, Score: func(c *Candidate, d Direction) float64 {
		return roundableLast(c, w.weight(c, d))
	}}
}
