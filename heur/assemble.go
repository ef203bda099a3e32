package heur

import "github.com/fathom-mip/fathom/internal/mip/budget"

// need is a condition under which a heuristic can run.
type need uint8

const (
	always     need = iota
	noSolution      // only until any solution is known
	incumbent       // only with an incumbent to start from
)

// heuristic is one entry of the list, with its record.
type heuristic struct {
	stats Stats
	// run stops soon after the search's work reaches limit.
	run  func(w *workspace, limit int64)
	need need
	kind kind
	// benched keeps it from taking turns: it runs only at its fixed place.
	benched bool

	promise budget.Promise
	turn    float64 // the lowest runs next
	visit   int64   // the last LP solution at which it took a turn
}

// assemble builds the list that the configuration asks for. First turns
// are taken in this order.
func (h *Scheduler) assemble(c Config) {
	h.all = make([]heuristic, 0, len(PartNames())+len(c.Rules))
	add := func(name string, k kind, n need, run func(*workspace, int64)) *heuristic {
		if c.Off != nil && c.Off(name) {
			return nil
		}
		h.all = append(h.all, heuristic{stats: Stats{Name: name}, run: run, need: n, kind: k, promise: 1})
		return &h.all[len(h.all)-1]
	}
	bench := func(e *heuristic) *heuristic {
		if e != nil {
			e.benched = true
		}
		return e
	}
	addDive := func(d diver, n need) {
		add(d.Name, dive(), n, func(w *workspace, limit int64) { w.dive(&d, limit) })
	}

	h.rounding = add(simpleRounding, quick(), always, (*workspace).roundNode)
	h.shifting = add(shifting, quick(), always, (*workspace).shift)
	h.fixing = add(fixAndPropagate, quick(), always, (*workspace).roundAndPropagate)
	h.oneOpt = bench(add(oneOpt, quick(), incumbent, (*workspace).improveIncumbent))

	set, _ := findSetting(c.Setting)
	vary := func(r Rule) diver {
		return diver{Rule: r, noConflicts: set.noConflicts, noSolutions: set.noSolutions, paced: set.ownMix()}
	}
	if set.farkas {
		d := vary(farkasRule())
		d.SolveEveryStep = !set.fewLPs && !d.paced
		h.farkasLast = set.ownMix()
		// Farkas diving earns its place in the tree with a solution at the root.
		h.farkas = bench(add(d.Name, dive(), always, func(w *workspace, limit int64) {
			if w.dive(&d, limit) {
				h.farkas.benched = false
			}
		}))
	}
	for _, r := range c.Rules {
		addDive(diver{Rule: r}, always)
	}
	addDive(diver{Rule: pseudocostRule(), paced: true}, always)
	h.weights.kappa = c.kappa(set)
	switch {
	case set.likeCoefficient:
		addDive(vary(conflictLikeCoefficientRule(&h.weights)), always)
	case set.conflict:
		addDive(vary(conflictRule(&h.weights)), always)
	}
	if set.coefficient {
		addDive(diver{Rule: coefficientRule()}, always)
	}
	addDive(diver{Rule: guidedRule(), paced: true}, incumbent)
	if c.Sub {
		return
	}
	addDive(diver{Rule: vectorLengthRule(), paced: true}, always)
	addDive(diver{Rule: fractionalRule(), paced: true}, always)
	add(feasibilityPump, dive(), noSolution, (*workspace).pump)
}
