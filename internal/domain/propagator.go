package domain

// Propagator tightens bounds for a kind of constraint that is neither a row nor a clause.
type Propagator interface {
	// Propagate is given the bound changes since its last call that have not
	// been undone, its own too; at the first call they are nil, and every bound
	// is new. It calls Domain.Deduce, and returns false as soon as that does.
	Propagate(changes []Step) bool
	// Explain appends bounds that held when it deduced l with the given note,
	// and that imply l. It is asked only if conflict analysis needs them.
	Explain(l Literal, note int32, because []Literal) []Literal
}

type attached struct {
	Propagator
	head int // the first trail step that it has not seen; −1 before its first call
}

type propagatorStore struct {
	propagators []attached
	running     Reason
	notes       []int32 // by trail position, where a propagator is the reason
	refused     Literal // the deduction that failed
	refusedNote int32
	because     []Literal
}

// AddPropagator attaches p, at level 0. Propagators run after rows and clauses,
// the earlier ones first, so the cheap ones should be added first.
func (d *Domain) AddPropagator(p Propagator) {
	d.propagators = append(d.propagators, attached{p, -1})
}

// duePropagator returns the first propagator that has changes to see, or −1.
func (d *Domain) duePropagator() int {
	for k := range d.propagators {
		if d.propagators[k].head < len(d.Trail) {
			return k
		}
	}
	return -1
}

func (d *Domain) runPropagator(k int) bool {
	p := &d.propagators[k]
	var changes []Step
	if p.head >= 0 {
		changes = d.Trail[p.head:]
	}
	p.head, d.running = len(d.Trail), firstPropagator+Reason(k)
	d.Work += int64(len(changes))
	return p.Propagate(changes)
}

// Deduce makes l hold, with the running propagator as its reason. The note is
// handed back to its Explain. Deduce returns false if l contradicts the bounds.
func (d *Domain) Deduce(l Literal, note int32) bool {
	if l.Value > -d.At[l.Side.Opposite()] {
		d.Failure, d.refused, d.refusedNote = d.running, l, note
		return false
	}
	if !d.Holds(l) {
		d.notes = append(d.notes, make([]int32, max(len(d.Trail)+1-len(d.notes), 0))...)
		d.notes[len(d.Trail)] = note
		d.apply(l, d.running)
	}
	return true
}

// Explain returns bounds that imply the trail step at a position, whose reason
// is a propagator. The slice is valid until the next explanation.
func (d *Domain) Explain(at int32) []Literal {
	step := &d.Trail[at]
	d.because = d.propagators[step.Reason-firstPropagator].Explain(Literal{step.Side, step.Value}, d.notes[at], d.because[:0])
	return d.because
}

// ExplainFailure returns bounds that cannot all hold, if Failure is a propagator.
func (d *Domain) ExplainFailure() []Literal {
	opposite := d.refused.Side.Opposite()
	d.because = append(d.because[:0], Literal{opposite, d.At[opposite]})
	d.because = d.propagators[d.Failure-firstPropagator].Explain(d.refused, d.refusedNote, d.because)
	return d.because
}
