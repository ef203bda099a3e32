package genrt

import (
	"errors"
	"math"

	"github.com/fathom-mip/fathom/model"
)

// Limits that turn a loop or recursion that no data bounds into an error.
const (
	maxJumps = 1 << 20
	maxDepth = 1 << 14
)

// Scope is a loop, a loop's body, a switch or a function that some plans leave early.
type Scope struct {
	entry   model.Cond // the guard at its start
	arrived model.Cond // the plans that wait at its end
	jumps   int
	pending int // Builder.pending at its start
}

type branch struct {
	Scope
	test model.Cond
}

// narrowing says that a guard is outer and test.
type narrowing struct{ outer, test model.Cond }

// pick says that a sum is then where guard holds, and otherwise elsewhere.
type pick struct {
	guard           model.Cond
	then, otherwise model.Sum
}

// Live reports whether any plan runs the current statement.
func (b *Builder) Live() bool { return b.guard != model.False }

// Open starts a scope.
func (b *Builder) Open() Scope { return Scope{entry: b.guard, pending: b.pending} }

// Leave sends the plans that run the current statement to the end of s.
func (b *Builder) Leave(s *Scope) {
	if s.jumps++; s.jumps > maxJumps {
		panic(failure{errors.New("a million passes of this loop have each ended for some plans; data must bound it")})
	}
	s.arrived, b.guard = b.Or(s.arrived, b.guard), model.False
	b.pending++
}

// Close ends a scope.
func (b *Builder) Close(s *Scope) {
	if b.pending -= s.jumps; b.pending == s.pending {
		b.guard = s.entry // every plan that entered is back
	} else {
		b.guard = b.Or(s.arrived, b.guard)
	}
}

// If starts the branch in which test holds, and reports whether any plan takes it.
func (b *Builder) If(test model.Cond) bool {
	b.branches = append(b.branches, branch{b.Open(), test})
	b.guard = b.narrow(b.guard, test)
	return b.Live()
}

// Else starts the other branch, and reports whether any plan takes it.
func (b *Builder) Else() bool {
	top := &b.branches[len(b.branches)-1]
	top.arrived, b.guard, top.test = b.guard, b.narrow(top.entry, top.test.Not()), model.True
	return b.Live()
}

// End ends the innermost If.
func (b *Builder) End() {
	last := len(b.branches) - 1
	if top := &b.branches[last]; b.pending != top.pending && top.test != model.True {
		b.Else()
	}
	b.Close(&b.branches[last].Scope)
	b.branches = b.branches[:last]
}

func (b *Builder) narrow(outer, test model.Cond) model.Cond {
	both := b.And(outer, test)
	if both != outer && both != test && both != model.False {
		if b.narrowed == nil {
			b.narrowed = map[model.Cond]narrowing{}
		}
		b.narrowed[both] = narrowing{outer, test}
	}
	return both
}

func (b *Builder) split(guard model.Cond) narrowing {
	if n, ok := b.narrowed[guard]; ok {
		return n
	}
	return narrowing{model.True, guard}
}

// AndThen is c && next(): next runs only for the plans in which c holds.
func (b *Builder) AndThen(c model.Cond, next func() model.Cond) model.Cond {
	s, d := b.Open(), model.False
	if b.guard = b.And(s.entry, c); b.Live() {
		d = next()
	}
	if b.pending != s.pending { // next was an iterator's yield, and its loop had a break
		s.arrived = b.And(s.entry, c.Not())
	}
	b.Close(&s)
	return b.And(c, d)
}

// OrElse is c || next().
func (b *Builder) OrElse(c model.Cond, next func() model.Cond) model.Cond {
	return b.AndThen(c.Not(), func() model.Cond { return next().Not() }).Not()
}

// Descend starts a call of a function that calls itself under a decision.
func (b *Builder) Descend() {
	if b.Tick(); b.depth >= maxDepth {
		panic(failure{errors.New("this recursion does not end for every plan; data must bound it")})
	}
	b.depth++
}

// Ascend ends what Descend started.
func (b *Builder) Ascend() { b.depth-- }

// AddIf returns s + t for the plans that run the current statement, and s for the others.
func (b *Builder) AddIf(s, t model.Sum) model.Sum {
	if k, ok := t.Constant(); ok && math.Abs(k) < large {
		return b.Add(s, b.Num(b.guard).Times(k))
	}
	return b.Add(s, b.Builder.If(b.guard, t, model.Sum{}))
}

// Set returns value for the plans that run the current statement, and old for the others.
func (b *Builder) Set(old, value model.Sum) model.Sum {
	s := b.choose(b.guard, value, old)
	if b.picked == nil {
		return s
	}
	return b.remember(s, picked{cases: []model.Cond{b.guard}}, value, old)
}

// SetCond is Set for a bool.
func (b *Builder) SetCond(old, value model.Cond) model.Cond { return b.IfCond(b.guard, value, old) }

// choose is model.Builder.If, except that assignments in both branches of an
// if make one choice, in which the value that they overwrite has no part.
func (b *Builder) choose(guard model.Cond, then, otherwise model.Sum) model.Sum {
	if guard == model.True || then == otherwise {
		return then
	}
	if earlier, ok := b.picks[otherwise]; ok {
		first, second := b.split(earlier.guard), b.split(guard)
		switch {
		case earlier.guard == guard:
			otherwise = earlier.otherwise
		case first.outer == second.outer && first.test == second.test.Not():
			return b.choose(first.outer, b.Builder.If(first.test, earlier.then, then), earlier.otherwise)
		}
	}
	result := b.Builder.If(guard, then, otherwise)
	if b.picks == nil {
		b.picks = map[model.Sum]pick{}
	}
	b.picks[result] = pick{guard, then, otherwise}
	return result
}
