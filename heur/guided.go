package heur

// guidedRule is guided diving (Danna, Rothberg and Le Pape): round towards the
// incumbent, the nearest column first.
func guidedRule() Rule {
	return Rule{
		Name:  guidedDiving,
		Round: func(c *Candidate) Direction { return upIf(c.Incumbent > c.Value) },
		Score: func(c *Candidate, d Direction) float64 { return roundableLast(c, 1-c.Distance(d)) },
	}
}
