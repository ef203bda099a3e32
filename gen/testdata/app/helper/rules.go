package helper

import "github.com/fathom-mip/fathom/dsl"

// Limit requires, under the caller's name, that few of the flags are set.
func Limit(m *dsl.Model, name string, most int, flags []bool) {
	upper := name + " at most"
	m.Require(upper, dsl.Count(flags...) <= most)
}

// Rule states requirements, and returns a penalty.
type Rule interface {
	Apply(m *dsl.Model, on []bool) int
}

type Apart struct{ A, B int }

func (r Apart) Apply(m *dsl.Model, on []bool) int {
	m.Require("apart", !on[r.A] || !on[r.B], r.A)
	return 0
}

// All is a rule made of rules.
type All []Rule

func (rules All) Apply(m *dsl.Model, on []bool) (penalty int) {
	for _, r := range rules {
		penalty += r.Apply(m, on)
	}
	return penalty
}

// Wish has only unexported fields.
type Wish struct{ at, weight int }

func NewWish(at, weight int) *Wish { return &Wish{at, weight} }

func (w *Wish) Apply(_ *dsl.Model, on []bool) int { return w.scaled() * missing(on[w.at]) }

func (w Wish) Weight() int { return w.weight }

func (w *Wish) scaled() int { return 2 * w.weight }

func missing(on bool) int { return dsl.Count(!on) }

// Grants holds decisions in an unexported field.
type Grants struct {
	Title string
	given []bool
}

func NewGrants(m *dsl.Model, n int) *Grants { return &Grants{Title: "grants", given: m.Bools(n)} }

func (g *Grants) Given(i int) bool { return g.given[i] }

func Opened(balance int) Account { return Account{balance: balance} }
