package heur

// fractionalRule is fractional diving: round the column that is nearest a whole number.
func fractionalRule() Rule {
	return Rule{
		Name: fractionalDiving,
		Round: func(c *Candidate) Direction {
			if c.roundable() {
				return c.locked()
			}
			return c.Nearest()
		},
		Score: func(c *Candidate, d Direction) float64 { return roundableLast(c, 1-c.Distance(d)) },
	}
}
