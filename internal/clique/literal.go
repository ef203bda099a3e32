// Package clique holds the conflict graph of a problem: which values of binary
// columns exclude one another (Atamtürk, Nemhauser and Savelsbergh, 2000). The
// graph is stored as a list of cliques, since a row of n binaries would
// otherwise cost n² edges.
package clique

import "github.com/fathom-mip/fathom/model"

// Literal is a value of a binary column: 2j+1 says x_j = 1 and 2j says x_j = 0.
type Literal int32

// Lit returns the literal which says that column col is 1 (if one) or 0.
func Lit(col int32, one bool) Literal {
	if one {
		return Literal(2*col + 1)
	}
	return Literal(2 * col)
}

// Col returns the literal's column.
func (l Literal) Col() int32 { return int32(l >> 1) }

// One reports whether the literal says that its column is 1.
func (l Literal) One() bool { return l&1 == 1 }

// Not returns the opposite literal.
func (l Literal) Not() Literal { return l ^ 1 }

// Value returns how true the literal is at the point x: x_j or 1 − x_j.
func (l Literal) Value(x []float64) float64 {
	if l.One() {
		return x[l.Col()]
	}
	return 1 - x[l.Col()]
}

// Implication says that when If holds, Bound is an upper (or else a lower)
// bound on column Col.
type Implication struct {
	If    Literal
	Col   int32
	Upper bool
	Bound float64
}

// Binary reports whether column j is an integer column with bounds 0 and 1.
func Binary(p *model.Problem, j int32) bool {
	return p.Kinds[j] == model.Integer && p.ColLower[j] == 0 && p.ColUpper[j] == 1
}
