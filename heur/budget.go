package heur

import "math"

// Heuristics may do this much work per unit of the search's own.
const (
	searchingShare = 0.4  // while there is no solution
	mostShare      = 0.25 // just after an improvement
	leastShare     = 0.03 // long after the last one
	subShare       = 0.5  // a factor on those two within a sub-MIP
	// rootCredit is the debt allowed at the root, as a part of what the root has earned.
	rootCredit = 0.6
)

const (
	// The part of the budget that goes to sub-MIPs, with and without a solution.
	subMIPPart          = 0.65
	searchingSubMIPPart = 0.25
	// refund is the part of a successful call's work that is not charged.
	refund = 0.5
	// callWork is the fixed cost of running any heuristic.
	callWork = 500
	// Heuristics do best near the tree's bound. Above lowHeight in the gap they
	// start only on savings: patience calls' worth per unit of height.
	lowHeight = 0.1
	patience  = 3.0
)

// A heuristic's promise doubles with each success and decays with each failure.
const (
	mostPromise  = 8.0
	leastPromise = 0.1
	promiseDecay = 0.85
)

// budget rations the work of heuristics. Sub-MIPs and the clause search have
// accounts of their own, so that one dear call does not starve the cheap heuristics.
type budget struct {
	accounts [3]account
	sub      bool
	// earnedTo and improvedAt are readings of the search's own work.
	earnedTo, improvedAt int64
}

// account is a part of the budget. Its heuristics take turns by fair queueing:
// each call moves a heuristic's next turn back by its cost over its weight.
type account struct {
	share, balance float64
	usualCost      float64 // a moving average over calls
	clock          float64 // the latest turn taken
}

func (b *budget) account(k kind) *account {
	switch k {
	case learning:
		return &b.accounts[0]
	case subMIP:
		return &b.accounts[2]
	}
	return &b.accounts[1]
}

// earn credits the accounts for the search's work up to own. The share falls
// as the last improvement recedes, for the incumbent is then likely optimal.
func (b *budget) earn(own int64, solved bool) {
	share, part := searchingShare, searchingSubMIPPart
	if solved {
		recency := float64(b.improvedAt+1) / float64(max(own, b.improvedAt)+1)
		share, part = leastShare+(mostShare-leastShare)*recency, subMIPPart
		if b.sub {
			share *= subShare
		}
	}
	b.account(subMIP).share, b.account(dive).share = share*part, share*(1-part)
	for k := range b.accounts {
		b.accounts[k].balance += b.accounts[k].share * float64(own-b.earnedTo)
	}
	b.earnedTo = own
}

// wait returns the own work after which some account will be out of debt.
func (b *budget) wait() float64 {
	wait := math.Inf(1)
	for _, a := range b.accounts {
		if a.share > 0 {
			wait = min(wait, max(-a.balance/a.share, 0))
		}
	}
	return wait
}

func (a *account) allows(credit, height float64) bool {
	return a.balance+credit*a.share > patience*max(height-lowHeight, 0)*a.usualCost
}

// forfeit drops savings that no heuristic can use, lest they be spent in a burst.
func (a *account) forfeit() { a.balance = min(a.balance, a.usualCost) }

// settle charges a call of e and sets its next turn.
func (a *account) settle(e *heuristic, work float64, improved bool) {
	const memory = 0.7
	cost := work + callWork
	a.usualCost = memory*a.usualCost + (1-memory)*cost
	if a.balance -= cost; improved {
		a.balance += refund * cost
		e.promise = clamp(2*e.promise, 2, mostPromise)
	} else {
		e.promise = max(e.promise*promiseDecay, leastPromise)
	}
	e.turn = max(e.turn, a.clock) + cost/(e.kind.weight()*e.promise)
}

// kind groups heuristics that get their effort in the same way.
type kind uint8

const (
	quick    kind = iota // a few passes over the problem
	dive                 // a series of LPs, or a local search
	learning             // the clause search, which goes on where it stopped
	subMIP               // a search of its own
)

// weight is a heuristic's claim on its account, other things being equal.
func (k kind) weight() float64 {
	if k == quick {
		return 0.25
	}
	return 1
}

// The most that one call may do is a floor plus so much per unit of the search's
// own work, up to so many passes over the problem; from there on it grows slowly.
const (
	diveEffort   = 0.5
	divePasses   = 2000.0
	subMIPEffort = 0.25
	subMIPPasses = 3000.0
	lateEffort   = 0.025
	// The floor is floorPasses passes; beyond floorWork only a tenth of them count.
	floorPasses = 150.0
	floorWork   = 3e6
)

// effort returns the most work for one call, given the search's own work and that of one pass.
func (k kind) effort(own, pass float64) int64 {
	floor := min(floorPasses*pass, floorWork+floorPasses/10*pass)
	switch k {
	case dive:
		return int64(floor + min(diveEffort*own, divePasses*pass+lateEffort*own))
	case subMIP:
		return int64(floor + min(subMIPEffort*own, subMIPPasses*pass+lateEffort*own))
	}
	return int64(floor + lateEffort*own)
}
