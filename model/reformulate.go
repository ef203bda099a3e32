package model

import (
	"context"

	"github.com/fathom-mip/fathom/internal/work"
)

type asWrittenKey struct{}

// AsWritten returns a context under which Builder.Finish, and so the generated
// Solve functions, formulate each construct on its own, as it is written. The
// optimum is the same. It is for finding out what the reformulations gain.
func AsWritten(ctx context.Context) context.Context {
	return context.WithValue(ctx, asWrittenKey{}, true)
}

// method is a reformulation, named as a report would.
type method string

const (
	stateColumns   method = "running sums as state columns"
	counterWindows method = "a counter with resets as clauses"
	oneHotSets     method = "conditions on an integer as sets of its values"
	splitAtTests   method = "a value split where it is tested"
	valueByValue   method = "a relation between integers, value by value"
	shareByCase    method = "a value shared out among cases"
	caseHull       method = "the hull of the cases' bounds"
	termByTerm     method = "a switch for each term of a sum"
	bestOption     method = "the best open option, by shares"
	successorArcs  method = "a permutation as successors"
)

// applied records that a method was used for a requirement or an objective.
type applied struct {
	method method
	family int32
}

func (k *labelBook) note(m method, tag Tag) {
	if k.applied == nil {
		k.applied = map[applied]int{}
	}
	k.applied[applied{m, max(tag.family, ^tag.family)}]++
}

// reformulation is what the rewriting of a model leaves for the finisher.
type reformulation struct {
	forms     forms
	ladders   []*ladder
	rungs     map[ref]*ladder
	relations map[ref]*relation
	encoded   []encodedSum
	orderings []*ordering
}

// isMostlyChoices reports whether the model is mostly the arcs of a long route, or a
// huge table of one-hot columns. Those are in their best form already, and rewriting
// them would take longer than the first plan.
func (b *Builder) isMostlyChoices() bool {
	const manyStops, manyValues, valuesPerOther = 100, 500_000, 20
	values := 0
	for k := range b.definitions.n {
		d := b.definitions.at(k)
		if d.op == opPredicate && len(d.predicate.arcs) > manyStops {
			return true
		} else if d.op == opValue {
			values++
		}
	}
	return values > max(manyValues, valuesPerOther*(b.definitions.n-values))
}

// reformulate rewrites the rows, implications and objectives over new
// definitions that have the same values and better formulations. The user's
// rows keep their numbers. The function returned takes the new definitions
// away again, so that Points see the Builder as the user left it.
//
// No rewriting relies on a requirement, except to choose a big-M or to add a row
// that Problem.Unstrengthened frees. So requirements can still be dropped one by one.
func (f *finisher) reformulate(meter *work.Meter) (restore func()) {
	b := f.Builder
	// A Builder's lazy functions may use any definition, in either direction.
	f.asWritten = f.asWritten || len(b.lazy) > 0 || b.isMostlyChoices()
	shared := !f.asWritten && f.host == nil && b.sharesMuch()
	if f.asWritten || b.definitions.n == 0 && !shared {
		return func() {}
	}
	definitions, known, encodings := b.definitions.n, b.declared.definitions.len(), b.encodings
	w := newRewriter(b, meter, &f.reformulation)
	w.host = f.host
	if len(b.pairings) >= leastOrdered-1 && f.host == nil {
		w.planOrderings()
	}
	if shared {
		w.planStates()
	}
	if definitions > 0 || w.states != nil {
		w.simplify()
		w.findUnivariates()
		w.finish()
	}
	return func() {
		b.definitions.truncate(definitions)
		b.declared.definitions.truncate(known)
		b.retired, b.encodings = 0, encodings
	}
}
