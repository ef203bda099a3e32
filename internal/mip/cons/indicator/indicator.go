// Package indicator enforces rows that hold only under a condition, and with
// them semi-continuous columns and ordered sets. Where no safe big-M exists, such
// a row gets a slack that propagation and branching hold at zero while it is on.
package indicator

import (
	"math"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// indicator forces a nonnegative continuous column to zero while a binary column has the value when.
type indicator struct {
	binary, slack int32
	when          bool
}

func (c indicator) on() domain.Literal {
	if c.when {
		return domain.AtLeast(c.binary, 1)
	}
	return domain.AtMost(c.binary, 0)
}

func (c indicator) isOn(x []float64) bool { return x[c.binary] > 0.5 == c.when }

// set is the indicators of a problem.
type set []indicator

var _ interface {
	cons.Constraint
	cons.Propagating
	cons.Locking
	cons.Conditional
} = set{}

func (s set) Columns() []int32 {
	cols := make([]int32, 0, 2*len(s))
	for _, c := range s {
		cols = append(cols, c.binary, c.slack)
	}
	return cols
}

func (s set) Renumber(places []int32) cons.Constraint {
	renumbered := make(set, len(s))
	for k, c := range s {
		renumbered[k] = indicator{places[c.binary], places[c.slack], c.when}
	}
	return renumbered
}

func (s set) Check(x []float64) (bool, []model.Row, error) {
	for _, c := range s {
		if c.isOn(x) && x[c.slack] > tol.Feasibility {
			return false, nil, nil
		}
	}
	return true, nil, nil
}

func (s set) Locks(lock func(domain.Side)) {
	for _, c := range s {
		lock(c.on().Side)
		lock(domain.LowerSide(c.slack))
	}
}

func (s set) Restrict(x, _, upper []float64) {
	for _, c := range s {
		if c.isOn(x) {
			upper[c.slack] = 0
		}
	}
}

func (s set) Branch(d *domain.Domain, x []float64) (domain.Literal, bool) {
	for _, c := range s {
		if c.isOn(x) && x[c.slack] > tol.Primal && !d.Fixed(c.binary) {
			return c.on(), true
		}
	}
	return domain.Literal{}, false
}

func (s set) BranchOnRay(d *domain.Domain, ray []float64) (domain.Literal, bool) {
	for _, c := range s {
		if ray[c.slack] > 0 && !d.Fixed(c.binary) {
			return c.on(), true
		}
	}
	return domain.Literal{}, false
}

func (s set) AppendTo(p *model.Problem) {
	for _, c := range s {
		p.Indicators = append(p.Indicators, model.Indicator{Row: int32(p.NumRows()), Col: c.binary, When: c.when})
		problem.AppendRow(p, problem.BoundRow(c.slack, math.Inf(-1), 0))
	}
}

// propagator holds a slack at zero while its indicator is on, and an indicator off while its slack is positive.
type propagator struct {
	set    set
	domain *domain.Domain
	woken  map[domain.Side][]int32 // the indicators that a side's rise concerns
}

func (s set) NewPropagator(d *domain.Domain) domain.Propagator {
	p := &propagator{s, d, map[domain.Side][]int32{}}
	for k, c := range s {
		for _, side := range [...]domain.Side{c.on().Side, domain.LowerSide(c.slack)} {
			p.woken[side] = append(p.woken[side], int32(k))
		}
	}
	return p
}

func (p *propagator) Propagate(changes []domain.Step) bool {
	for k := 0; changes == nil && k < len(p.set); k++ {
		if !p.propagate(int32(k)) {
			return false
		}
	}
	for _, step := range changes {
		for _, k := range p.woken[step.Side] {
			if !p.propagate(k) {
				return false
			}
		}
	}
	return true
}

func (p *propagator) propagate(k int32) bool {
	switch c, d := p.set[k], p.domain; {
	case d.Holds(c.positive()):
		return d.Deduce(c.on().Not(), k)
	case d.Holds(c.on()):
		return d.Deduce(domain.AtMost(c.slack, max(d.Lower[c.slack], 0)), k)
	}
	return true
}

func (c indicator) positive() domain.Literal { return domain.AtLeast(c.slack, tol.Feasibility) }

func (p *propagator) Explain(l domain.Literal, k int32, because []domain.Literal) []domain.Literal {
	if c := p.set[k]; l.Side.Col() == c.binary {
		return append(because, c.positive())
	}
	return append(because, p.set[k].on())
}
