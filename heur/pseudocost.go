package heur

import "math"

const (
	// rootDrift is how far a value must have moved since the root to show a trend.
	rootDrift = 0.4
	// nearlyWhole is the distance within which a value is simply rounded to nearest.
	nearlyWhole = 0.3
)

// pseudocostRule is pseudocost diving (Achterberg): round first where the
// other direction is expected to cost much more than the chosen one.
func pseudocostRule() Rule {
	return Rule{Name: pseudocostDiving, Round: pseudocostRound, Score: pseudocostScore}
}

func pseudocostRound(c *Candidate) Direction {
	switch {
	case math.Abs(c.Value-c.Root) > rootDrift:
		return upIf(c.Value > c.Root)
	case c.Distance(c.Nearest()) < nearlyWhole:
		return c.Nearest()
	}
	return c.heavier(expectedRise(c, Up), expectedRise(c, Down))
}

func pseudocostScore(c *Candidate, d Direction) float64 {
	other := d.opposite()
	return math.Sqrt(c.Distance(other)) * (1 + expectedRise(c, other)) / (1 + expectedRise(c, d))
}

func expectedRise(c *Candidate, d Direction) float64 { return c.Pseudocost[d] * c.Distance(d) }
