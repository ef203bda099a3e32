package heur

const (
	// pacedPart leaves a paced dive enough effort to finish in bulk.
	pacedPart = 0.25
	// A dive whose effort is at least costlyDive is judged once judgedPart of that is spent.
	costlyDive, judgedPart = 1e7, 0.45
	// It may then take mostOverrun times its effort, if it promises to finish within that.
	mostOverrun = 3
)

// pace follows a dive's progress, which is the fall in the number of fractional columns.
// On a hard problem each LP turns about as many fractional as were rounded, and a dive
// that is cut short has nothing to show, so it should either end early or get to its end.
type pace struct {
	start      int64
	effort     float64
	fractional int // at the start
}

// hurried reports whether there is no longer room for an LP at each step.
func (p *pace) hurried(now int64) bool { return float64(now-p.start) >= pacedPart*p.effort }

// limit returns the work at which the dive must end, given how many columns are fractional now.
func (p *pace) limit(now int64, fractional int) int64 {
	const margin = 1.3
	spent := float64(now - p.start)
	if p.effort < costlyDive || spent < judgedPart*p.effort {
		return p.start + int64(p.effort)
	}
	progress := float64(p.fractional-fractional) / float64(p.fractional)
	if spent > mostOverrun*p.effort*progress {
		return now
	}
	return p.start + int64(min(max(margin*spent/progress, p.effort), mostOverrun*p.effort))
}
