package heur

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
)

// vectorLengthRule is vector-length diving (Achterberg), made for covering and
// partitioning: pay for the column that settles rows at the least cost each.
func vectorLengthRule() Rule {
	return Rule{
		Name:  vectorLengthDiving,
		Round: func(c *Candidate) Direction { return upIf(c.Cost >= 0) },
		Score: func(c *Candidate, d Direction) float64 {
			return -(math.Abs(c.Cost) + tol.Dual) * c.Distance(d) / float64(c.Nonzeros+1)
		},
	}
}
