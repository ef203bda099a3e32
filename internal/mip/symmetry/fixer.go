package symmetry

import (
	"github.com/fathom-mip/fathom/internal/clique"
	"github.com/fathom-mip/fathom/model"
)

// fixing is the part of a Group that its Fixers share.
type fixing struct {
	// elements are symmetries, cut down to their moves of binary columns.
	elements []Permutation
	// uses[first[j]:first[j+1]] lists the elements that move column j.
	first    []int32
	uses     []use
	binaries []int32 // those that move
}

type use struct{ element, to int32 }

func (g *Group) prepareFixing(p *model.Problem, b *budget) {
	all := g.withConjugates(b)
	first := make([]int32, g.numCols+2)
	for _, element := range all {
		for _, m := range element {
			first[m.From+2]++
		}
	}
	for j := range int32(g.numCols) {
		if first[j+2] > 0 && clique.Binary(p, j) {
			g.binaries = append(g.binaries, j)
		}
		first[j+2] += first[j+1]
	}
	g.uses = make([]use, first[g.numCols+1])
	for k, element := range all {
		var binary Permutation
		for _, m := range element {
			g.uses[first[m.From+1]] = use{int32(k), m.To}
			first[m.From+1]++
			if clique.Binary(p, m.From) {
				binary = append(binary, m)
			}
		}
		g.elements = append(g.elements, binary)
	}
	g.first = first[:g.numCols+1]
	b.work += 3 * int64(len(g.uses))
}

// Fixer does orbital fixing (Margot, 2003; Ostrowski, Linderoth, Rossi and
// Smriglio, 2011). It is not safe for concurrent use.
//
// # When it is valid
//
// Call a solution wanted if it is feasible and beats the cutoff; a symmetry maps
// wanted solutions to wanted ones. Draw every up-branch left of its down-branch,
// whatever the order of the search. The invariant is: a wanted solution that obeys
// a node's branchings but breaks one of its bounds has a symmetric image in a
// subtree to the left of that node. So the leftmost optimum is never lost.
//
// Let x lie in the node, and let y be its image under a symmetry for which y
// obeys the node's up-branchings. Either y leaves the node's path at a
// down-branch, and so to the left, or it obeys all branchings and the invariant
// applies to it. Hence y may be held to the node's bounds, which is the fixing.
//
// The search must therefore see to the following.
//   - Every other bound it derives holds for all wanted solutions within the bounds
//     it was derived from. Propagation, cuts, conflicts, reduced-cost fixing,
//     strong branching and global changes from those all qualify, symmetric or
//     not. Dual fixing and other dominance arguments after Detect do not.
//   - Conflict analysis treats an orbital fixing as a decision, with no reason.
//     Only at the root, with no branching made, is it a global fact.
//   - Fix is told every up-branching on the path, of any kind of column. Branchings
//     that are not on one column's bound may involve only fixed columns.
//   - All nodes belong to one tree, though many workers may share it. After a
//     restart the old tree's fixings are forgotten.
type Fixer struct {
	group         *Group
	blocked       []bool
	orbits        orbits
	state         []uint8
	toZero, toOne []int32

	// Work is the effort spent so far.
	Work int64
}

// NewFixer returns a workspace for orbital fixing.
func (g *Group) NewFixer() *Fixer {
	return &Fixer{group: g, blocked: make([]bool, len(g.elements)), orbits: newOrbits(g.numCols), state: make([]uint8, g.numCols)}
}

// Fix returns the binaries that may be set to zero at a node with the given
// bounds, or reports that the node may be dropped. branchedUp lists the columns
// whose lower bound a branching on the path has raised. The result is valid
// until the next call.
func (f *Fixer) Fix(branchedUp []int32, lower, upper []float64) (toZero []int32, infeasible bool) {
	f.toZero, f.toOne = f.toZero[:0], f.toOne[:0]
	if !f.findOrbits(branchedUp, lower) {
		return nil, false
	}
	const hasZero, hasOne = 1, 2
	binaries := f.group.binaries
	for _, j := range binaries {
		if upper[j] < 0.5 {
			f.state[f.orbits.find(j)] |= hasZero
		} else if lower[j] > 0.5 {
			f.state[f.orbits.find(j)] |= hasOne
		}
	}
	for _, j := range binaries {
		switch state := f.state[f.orbits.find(j)]; {
		case state == hasZero|hasOne:
			infeasible = true
		case state == hasZero && upper[j] > 0.5:
			f.toZero = append(f.toZero, j)
		case state == hasOne && lower[j] < 0.5:
			f.toOne = append(f.toOne, j)
		}
	}
	for _, j := range binaries {
		f.orbits[j], f.state[j] = j, 0
	}
	f.Work += 3 * int64(len(binaries))
	return f.toZero, infeasible
}

// ToOne returns the binaries that the last call of Fix found may be set to one.
func (f *Fixer) ToOne() []int32 { return f.toOne }

// findOrbits joins the cycles of the symmetries that keep the up-branchings
// true, and reports whether there is one.
func (f *Fixer) findOrbits(branchedUp []int32, lower []float64) bool {
	g := f.group
	clear(f.blocked)
	for _, j := range branchedUp {
		uses := g.uses[g.first[j]:g.first[j+1]]
		for _, u := range uses {
			if lower[u.to] < lower[j] {
				f.blocked[u.element] = true
			}
		}
		f.Work += int64(len(uses))
	}
	joined := func(m Move) bool { return f.orbits.find(m.From) == f.orbits.find(m.To) }
	found := false
	for k, element := range g.elements {
		if f.blocked[k] || len(element) == 0 {
			continue
		}
		// A conjugate that joins nothing new in three places seldom does elsewhere.
		if k >= len(g.Generators) && joined(element[0]) && joined(element[len(element)/3]) && joined(element[len(element)-1]) {
			continue
		}
		for _, m := range element {
			f.orbits.join(m.From, m.To)
		}
		found = true
		f.Work += int64(len(element))
	}
	f.Work += int64(len(g.elements))
	return found
}
