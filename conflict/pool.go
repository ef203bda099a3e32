package conflict

import (
	"cmp"
	"slices"

	"github.com/fathom-mip/fathom/internal/domain"
)

const (
	// Every bound change updates each proof that has the column, so few are
	// kept. Watched clauses cost far less.
	maxProofs  = 64
	maxClauses = 4000
	// maxAge is how many conflicts a constraint outlives without deducing anything.
	maxAge = 2000
)

type member struct {
	reason    domain.Reason
	perCutoff float64
}

// pool holds the learnt constraints of a Domain and evicts those that have
// been idle longest.
type pool struct {
	domain          *domain.Domain
	proofs, clauses []member
	locks           []int32 // by side: constraints that raising it could break
	// Longer constraints seldom propagate.
	longestProof, longestClause int
	nextAgeing                  int64
}

func newPool(d *domain.Domain) pool {
	n := len(d.Integer)
	return pool{domain: d, locks: make([]int32, 2*n), longestProof: 30 + n/6, longestClause: 20 + n/10, nextAgeing: maxAge}
}

func (p *pool) addProof(proof *proof) {
	if len(p.proofs) >= maxProofs {
		p.proofs = p.evict(p.proofs, maxProofs*3/4)
	}
	m := member{p.domain.LearnRow(proof.terms, proof.rhs), proof.perCutoff}
	p.proofs = append(p.proofs, m)
	p.count(m.reason, 1)
}

func (p *pool) addClause(literals []domain.Literal) {
	if len(p.clauses) >= maxClauses {
		p.clauses = p.evict(p.clauses, maxClauses*3/4)
	}
	p.age()
	m := member{reason: p.domain.AddClause(literals)}
	p.clauses = append(p.clauses, m)
	p.count(m.reason, 1)
}

func (p *pool) age() {
	if p.domain.Clock >= p.nextAgeing {
		p.clauses, p.proofs = p.evict(p.clauses, maxClauses), p.evict(p.proofs, maxProofs)
		p.nextAgeing = p.domain.Clock + maxAge/4
	}
}

// evict keeps the most recently used members, and all that explain a current bound.
func (p *pool) evict(members []member, keep int) []member {
	d := p.domain
	now := d.ProtectReasons()
	slices.SortStableFunc(members, func(a, b member) int { return cmp.Compare(d.LastUse(b.reason), d.LastUse(a.reason)) })
	for len(members) > 0 {
		last := members[len(members)-1].reason
		if age := now - d.LastUse(last); age == 0 || len(members) <= keep && age < maxAge {
			break
		}
		p.count(last, -1)
		d.Remove(last)
		members = members[:len(members)-1]
	}
	return members
}

func (p *pool) count(r domain.Reason, change int32) {
	if r.IsRow() {
		terms, _ := p.domain.Row(r)
		for _, t := range terms {
			p.locks[t.Side] += change
		}
		return
	}
	for _, l := range p.domain.Clause(r) {
		p.locks[l.Side] += change
	}
}
