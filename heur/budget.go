package heur

import (
	"github.com/fathom-mip/fathom/internal/mip/budget"
)

const (
	// subShare is a factor on the share within a sub-MIP that has a solution.
	subShare = 0.5
	// refund is the part of a successful call's work that is not charged.
	refund = 0.5
	// callWork is the fixed cost of running any heuristic.
	callWork = 500
	// Heuristics do best near the tree's bound. Above lowHeight in the gap they
	// start only on savings: patience calls' worth per unit of height.
	lowHeight = 0.1
	patience  = 3.0
)

// account rations the work of heuristics. They take turns by fair queueing:
// each call moves a heuristic's next turn back by its cost over its weight.
type account struct {
	share, balance float64
	usualCost      float64 // a moving average over calls
	clock          float64 // the latest turn taken
	sub            bool
	// earnedTo and improvedAt are readings of the search's own work.
	earnedTo, improvedAt int64
}

// earn credits the account for the search's work up to own.
func (a *account) earn(own int64, solved bool) {
	if a.share, _ = budget.Shares(own, a.improvedAt, solved); a.sub && solved {
		a.share *= subShare
	}
	a.balance += a.share * float64(own-a.earnedTo)
	a.earnedTo = own
}

// wait returns the own work after which the account will be out of debt, or
// the share will have moved enough to be worth a new look.
func (a *account) wait() float64 {
	const drift = 0.02
	return min(max(-a.balance/a.share, 0), drift*float64(a.earnedTo))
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
	}
	e.promise = e.promise.After(improved)
	e.turn = max(e.turn, a.clock) + cost/(e.kind.weight*float64(e.promise))
}

// kind groups heuristics that get their effort in the same way.
type kind struct {
	effort budget.Effort
	weight float64 // the claim on the account, other things being equal
}

// quick is a few passes over the problem, and dive a series of LPs.
func quick() kind { return kind{weight: 0.25} }
func dive() kind  { return kind{budget.Effort{Share: 0.5, Passes: 2000}, 1} }
