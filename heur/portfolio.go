package heur

// need is a condition under which a heuristic can run.
type need uint8

const (
	always     need = iota
	noSolution      // only until any solution is known
	incumbent       // only with an incumbent to start from
)

// heuristic is one entry of the portfolio, with its account.
type heuristic struct {
	stats Stats
	// run stops soon after the search's work reaches limit.
	run  func(w *workspace, limit int64)
	need need
	kind kind
	// share is the work it may do in the tree, per unit of the search's own, when it has no record.
	share float64
	// promise scales share: it rises with success and falls with failure.
	promise float64
	// due is the search's own work at which it may run next.
	due int64
	// rootOnly bars it from the tree.
	rootOnly bool
}

// kind groups heuristics that get their effort in the same way.
type kind uint8

const (
	quick  kind = iota // a few passes over the problem
	dive               // a series of LPs
	subMIP             // a search of its own
)

// Shares of the search's own work for one heuristic of each kind.
const (
	quickShare  = 0.005
	diveShare   = 0.02
	subMIPShare = 0.05
)

// assemble builds the portfolio that the configuration asks for.
func (h *Scheduler) assemble(c Config) {
	h.all = make([]heuristic, 0, len(PartNames())+len(c.Rules))
	add := func(name string, k kind, n need, run func(*workspace, int64)) *heuristic {
		if c.Off != nil && c.Off(name) {
			return nil
		}
		share := [...]float64{quick: quickShare, dive: diveShare, subMIP: subMIPShare}[k]
		h.all = append(h.all, heuristic{stats: Stats{Name: name}, run: run, need: n, kind: k, share: share, promise: 1})
		return &h.all[len(h.all)-1]
	}
	addDive := func(d diver, n need) *heuristic {
		return add(d.Name, dive, n, func(w *workspace, limit int64) { w.dive(&d, limit) })
	}
	addSearch := func(name string, n need, restrict func(*workspace, float64, int64) bool) *heuristic {
		return add(name, subMIP, n, (&neighbourhood{restrict: restrict, rate: firstFixingRate}).search)
	}

	h.rounding = add(simpleRounding, quick, always, (*workspace).roundNode)
	h.shifting = add(shifting, quick, always, (*workspace).shift)
	h.fixing = add(fixAndPropagate, quick, always, (*workspace).roundAndPropagate)
	if h.oneOpt = add(oneOpt, quick, incumbent, (*workspace).improveIncumbent); h.oneOpt != nil {
		h.oneOpt.rootOnly = true
	}

	set, _ := findSetting(c.Setting)
	vary := func(r Rule) diver { return diver{r, set.noConflicts, set.noSolutions} }
	if set.farkas {
		d := vary(farkasRule())
		d.SolveEveryStep = !set.fewLPs
		// Farkas diving earns its place in the tree with a solution at the root.
		h.farkas = add(d.Name, dive, always, func(w *workspace, limit int64) {
			if w.dive(&d, limit) {
				h.farkas.rootOnly = false
			}
		})
		if h.farkas != nil {
			h.farkas.rootOnly = true
		}
	}
	for _, r := range c.Rules {
		addDive(diver{Rule: r}, always)
	}
	addDive(diver{Rule: pseudocostRule()}, always)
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
	addDive(diver{Rule: guidedRule()}, incumbent)
	if c.Sub {
		return
	}
	addDive(diver{Rule: vectorLengthRule()}, always)
	addDive(diver{Rule: fractionalRule()}, always)
	h.jump = add(feasibilityJump, dive, noSolution, func(w *workspace, limit int64) {
		if h.haveLP {
			w.jumpFromLP(limit)
		} else {
			w.jumpFromBounds(limit)
		}
	})
	add(feasibilityPump, dive, noSolution, (*workspace).pump)
	addSearch(rens, always, (*workspace).restrictToRoundings)
	addSearch(rins, incumbent, (*workspace).restrictToAgreement)
	addSearch(mutation, incumbent, (*workspace).restrictToRegion)
}
