package heur

import "math"

// Direction is the way in which a dive rounds a column.
type Direction uint8

// The two directions.
const (
	Down Direction = iota // the upper bound becomes the floor of the LP value
	Up                    // the lower bound becomes its ceiling
)

func (d Direction) opposite() Direction { return 1 - d }

// Rule steers a dive. At each step the dive rounds the candidate with the
// highest score. Ties go to the candidate nearest its rounded value, and then
// by the seed. With several threads the functions are called concurrently.
type Rule struct {
	// Name stands for the dive in the statistics.
	Name string
	// Round is the rounding function φ.
	Round func(c *Candidate) Direction
	// Score is the score function ψ, given the direction that Round chose.
	Score func(c *Candidate, d Direction) float64
	// SolveEveryStep asks for a new LP solution after each rounding. Otherwise
	// the dive rounds on until bound changes exceed 15 % of the columns.
	SolveEveryStep bool
}

// Candidate is an integer column with a fractional LP value. It describes the
// presolved problem, which always minimises. Arrays are indexed by [Direction].
// A rule must not change a Candidate or keep the pointer.
type Candidate struct {
	Value        float64 // in the last LP solution
	Lower, Upper float64 // the current local bounds
	Cost         float64
	Incumbent    float64 // the value in the best solution; NaN if there is none
	Root         float64 // the value in the root's LP solution
	Nonzeros     int     // rows in which the column appears

	Locks         [2]int     // rows that a move in each direction can break
	ConflictLocks [2]int     // the same for the live conflict constraints
	Pseudocost    [2]float64 // expected rise of the objective per unit moved
}

// Fraction returns how far Value lies above its floor.
func (c *Candidate) Fraction() float64 { return c.Value - math.Floor(c.Value) }

// Distance returns how far rounding moves Value: the relative fractionality
// of the paper's equation 9.
func (c *Candidate) Distance(d Direction) float64 {
	if d == Up {
		return 1 - c.Fraction()
	}
	return c.Fraction()
}

// Nearest returns the direction of the nearest whole number, Up at one half.
func (c *Candidate) Nearest() Direction { return upIf(c.Fraction() >= 0.5) }

// roundable reports whether some direction can break no row. Simple rounding
// of each LP solution already tries that direction, so the rules that seek
// feasibility leave such columns for last.
func (c *Candidate) roundable() bool { return c.Locks[Down] == 0 || c.Locks[Up] == 0 }

// heavier returns the direction with the larger weight, or else the nearest.
func (c *Candidate) heavier(down, up float64) Direction {
	if down == up {
		return c.Nearest()
	}
	return upIf(up > down)
}

// locked returns the direction that simple rounding would not take with a roundable column.
func (c *Candidate) locked() Direction {
	return c.heavier(float64(c.Locks[Down]), float64(c.Locks[Up]))
}

func upIf(up bool) Direction {
	if up {
		return Up
	}
	return Down
}
