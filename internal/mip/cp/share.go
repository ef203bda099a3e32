package cp

const (
	// leadingShare is the work that the subsolver takes per unit of the tree's on
	// a problem of its own kind, and trailingShare what is left if the others do better.
	leadingShare  = 30
	trailingShare = 0.2
	// lookingShare pays for the look at a problem that may have no structure.
	lookingShare = 0.03
	// headStart is the work, beyond the translation, that it has a likely problem to itself.
	headStart = 4 * turn
)

// yield records how the subsolver fares against the others.
type yield struct {
	saved      int64 // work put by for the translation
	improvedAt int64 // the work at which it last improved the solution
	// behind counts the others' successes since its own last.
	behind int
	// preparing says that a bound is on its way which takes long and is likely to be the best.
	preparing bool
	// doubtful says that the problem may be an ordinary one, until the subsolver beats a bound of the tree's.
	doubtful bool
}

func (y *yield) improved(at int64) { y.improvedAt, y.behind = at, 0 }

func (y *yield) overtaken() { y.behind++ }

// HeadStart returns the work that the subsolver wants before the tree begins.
func (s *Solver) HeadStart() int64 {
	if s.prospect < likely {
		return 0
	}
	return s.translationWork() + headStart
}

// Share returns the work that the subsolver wants per unit of the tree's. It
// leads while its bound is as good as any and the best solutions are its own.
func (s *Solver) Share() float64 {
	switch {
	case s.done:
		return 0
	case s.prospect == possible:
		return lookingShare
	case s.model == nil:
		return 1
	case !s.model.Exact:
		// Its bound only creeps towards the LP's, so nothing but solutions counts.
		return max(2*fading(s.spent, s.yield.improvedAt, 4*turn), trailingShare)
	case s.yield.doubtful:
		return trailingShare * fading(s.spent, s.yield.improvedAt, 1000*turn)
	case s.yield.preparing:
		return max(leadingShare/3*fading(s.spent, 0, 500*turn), trailingShare)
	}
	share := float64(leadingShare) / float64(1+s.yield.behind)
	if s.model.CostLimit(s.Bound()) > int64(s.floor)*s.model.Unit+s.model.Unit-1 {
		// The relaxation knows more, so the proof is likely to be the tree's.
		share = min(share, 4*fading(s.spent, s.yield.improvedAt, 10*turn))
	}
	return max(share, trailingShare)
}

// fading returns a weight that halves when the work since the last success
// has reached the work before it, plus some patience, and then goes on falling.
func fading(spent, lastSuccess, patience int64) float64 {
	idle := float64(spent-lastSuccess) / float64(lastSuccess+patience)
	return 1 / (1 + idle*idle)
}
