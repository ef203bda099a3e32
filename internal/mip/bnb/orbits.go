package bnb

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/symmetry"
	"github.com/fathom-mip/fathom/internal/work"
)

const (
	// Detection may take this much work, plus so much a nonzero.
	symmetryWork, symmetryWorkPerNonzero = 200_000, 200
	orbitalFixing                        = "orbital fixing"
)

// orbits applies a problem's symmetries at a focus node.
type orbits struct {
	node       *focus.Node
	off        bool
	group      *symmetry.Group
	fixer      *symmetry.Fixer
	branchedUp []int32
	record     work.Record
}

func newOrbits(f *focus.Node, off bool, known *symmetry.Group) orbits {
	o := orbits{node: f, off: off, group: known, record: work.Record{Name: Symmetry}}
	if known != nil {
		o.fixer = known.NewFixer()
	}
	return o
}

// detect returns the problem's symmetries, or nil.
func (o *orbits) detect() *symmetry.Group {
	f, p := o.node, o.node.Problem
	pinned := cons.Marks(p.Constraints, p.NumCols())
	if o.off || pinned != nil && !slices.Contains(pinned, false) {
		return nil
	}
	call := o.record.Begin()
	limit := symmetryWork + symmetryWorkPerNonzero*int64(p.NumNonzeros())
	if o.group = symmetry.Detect(p.Problem, pinned, limit, f.Meter); o.group != nil {
		f.Meter.Add(o.group.Work)
		o.fixer = o.group.NewFixer()
		f.Store.Debug.LetGo() // a symmetric image is as good
	}
	call.End(0)
	return o.group
}

// fix applies orbital fixing at the current node, and reports whether the node survives.
func (o *orbits) fix() bool {
	if o.fixer == nil {
		return true
	}
	f := o.node
	o.branchedUp = o.branchedUp[:0]
	for _, n := range f.Path[1:] {
		if !n.Branch.Side.IsUpper() {
			o.branchedUp = append(o.branchedUp, n.Branch.Side.Col())
		}
	}
	call, work, before := o.record.Begin(), o.fixer.Work, len(f.Deduced)
	toZero, isImage := o.fixer.Fix(o.branchedUp, f.Domain.Lower, f.Domain.Upper)
	if !isImage {
		for _, j := range toZero {
			f.Deduce(domain.AtMost(j, 0), orbitalFixing)
		}
		for _, j := range o.fixer.ToOne() {
			f.Deduce(domain.AtLeast(j, 1), orbitalFixing)
		}
	}
	f.Meter.Add(o.fixer.Work - work)
	call.End(len(f.Deduced) - before)
	return !isImage && f.Propagate()
}
