package heur

// coefficientRule is coefficient diving (Berthold) as the paper states it:
// round in the direction with fewer locks, the column with most of them first.
func coefficientRule() Rule {
	return Rule{Name: coefficientDiving, Round: coefficientRound, Score: func(c *Candidate, d Direction) float64 {
		return roundableLast(c, float64(c.Locks[d]))
	}}
}

func coefficientRound(c *Candidate) Direction {
	if c.roundable() {
		return c.locked()
	}
	return c.heavier(float64(c.Locks[Up]), float64(c.Locks[Down]))
}

// roundableLast maps the non-negative score of a roundable column below zero, keeping the order.
func roundableLast(c *Candidate, score float64) float64 {
	if c.roundable() {
		return -1 / (1 + score)
	}
	return score
}
