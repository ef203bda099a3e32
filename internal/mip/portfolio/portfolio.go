// Package portfolio divides a thread's work between the tree and the other
// subsolvers, and orders threads by their work. Nothing here reads a clock, so
// runs repeat.
package portfolio

import (
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/work"
)

const (
	// lookWork is the least work of the tree between two looks at the accounts.
	lookWork = 1e4
	// leastBudget is the shortest turn, since resuming a search costs something.
	leastBudget = 2e5
)

// Subsolver is a search that meets the others only in the shared store.
type Subsolver interface {
	// Share returns how much work it wants for each unit of the tree's. It is
	// asked before each turn. It may exceed 1, and 0 sits out.
	Share() float64
	// Step resumes the search for about so much work, which it counts on its
	// meter. What it takes beyond that puts off its next turn.
	Step(budget int64)
}

// Early is a Subsolver that gets work before the tree has done any.
type Early interface {
	// HeadStart returns how much. It is asked before presolve or, of a Follower, after each Bind.
	HeadStart() int64
}

// Follower is a Subsolver of the presolved problem, which changes at each restart.
type Follower interface {
	Subsolver
	// Bind gives it the problem. It has no turn before the first call.
	Bind(v *shared.View)
}

// Reporter is a Subsolver that keeps its own statistics, in place of one record under its name.
type Reporter interface{ Stats() work.Stats }

type member struct {
	Subsolver
	meter    *work.Meter
	record   work.Record
	balance  float64
	lastCost float64
	waiting  bool // for a presolved problem
}

// Portfolio is the subsolvers of one thread. The tree sets the pace: whenever it
// polls its meter, in presolve and inside the simplex method too, those in credit take a turn.
type Portfolio struct {
	store   *shared.Store
	members []*member
	paidTo  int64
}

// New returns a Portfolio of the tree alone, for the thread of a store.
func New(store *shared.Store) *Portfolio {
	p := &Portfolio{store: store}
	store.Pace.Observe(func() bool {
		if len(p.members) > 0 && p.store.Pace.Used() >= p.paidTo+lookWork {
			p.Turn(0)
		}
		return true
	})
	return p
}

// Add makes a subsolver on a meter of its own, and keeps it unless it is nil.
func (p *Portfolio) Add(name string, create func(*work.Meter) Subsolver) {
	m := &member{meter: p.store.Meter.Sub(0), record: work.Record{Name: name}}
	if m.Subsolver = create(m.meter); m.Subsolver == nil {
		return
	}
	p.members = append(p.members, m)
	if _, m.waiting = m.Subsolver.(Follower); !m.waiting {
		p.headStart(m)
	}
}

func (p *Portfolio) headStart(m *member) {
	if early, ok := m.Subsolver.(Early); ok {
		if budget := early.HeadStart(); budget > 0 {
			p.step(m, budget)
		}
	}
}

// Bind moves the followers to a presolved problem or, with nil, makes them wait for the next.
func (p *Portfolio) Bind(v *shared.View) {
	for _, m := range p.members {
		if follower, ok := m.Subsolver.(Follower); ok {
			if m.waiting = v == nil; !m.waiting {
				follower.Bind(v.Another(m.meter))
				p.headStart(m)
			}
		}
	}
}

// Turn pays the subsolvers for the tree's work so far, and runs those in credit.
// They may also spend what they will earn for the given advance of the tree's work.
func (p *Portfolio) Turn(advance float64) {
	now := p.store.Pace.Used()
	elapsed := float64(now - p.paidTo)
	p.paidTo = now
	for _, m := range p.members {
		if _, follows := m.Subsolver.(Follower); m.waiting || follows && p.store.Resting() {
			continue
		}
		share := m.Share()
		for m.balance += share * elapsed; share > 0 && m.balance+advance*share > 0; share = m.reconsider(share) {
			value := p.store.Value()
			cost := float64(p.step(m, int64(max(m.balance+advance*share, leastBudget))))
			if cost == 0 {
				if m.lastCost > 0 { // Savings that it cannot use would later be spent in a burst.
					m.balance = min(m.balance, m.lastCost)
				}
				break
			}
			m.balance, m.lastCost = m.balance-cost*(1-p.store.Repaid(value, int64(cost))), cost
		}
	}
}

// reconsider returns the share that m asks for now. Savings fall with it: they were granted on prospects that have not held.
func (m *member) reconsider(old float64) float64 {
	share := m.Share()
	if share < old && m.balance > 0 {
		m.balance *= share / old
	}
	return share
}

// step gives m a turn, and returns the work that it did.
func (p *Portfolio) step(m *member, budget int64) int64 {
	if !m.meter.Poll() {
		return 0
	}
	call, before, improvements := m.record.Begin(), m.meter.Used(), p.store.Improvements
	m.Step(budget)
	improvements = p.store.Improvements - improvements
	call.End(int(improvements))
	m.record.Improving += improvements
	m.record.Work = m.meter.Used()
	return m.record.Work - before
}

// Stats returns the records of the subsolvers.
func (p *Portfolio) Stats() (stats work.Stats) {
	for _, m := range p.members {
		if reporter, ok := m.Subsolver.(Reporter); ok {
			stats.Add(reporter.Stats()...)
		} else {
			stats.Add(m.record)
		}
	}
	return stats
}
