package tree

import (
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
)

// Basis is an LP basis at two bits a variable. Cuts come and go, so it keeps
// those of its LP alive, in a list that it shares with other bases.
type Basis struct {
	packed []byte
	cuts   []*model.Row
	fixed  int32 // the columns and rows that are not cuts
}

// PackBasis stores statuses whose last belong to the given cuts. Neither the list nor the cuts may change.
func PackBasis(statuses []simplex.VarStatus, cuts []*model.Row) *Basis {
	b := &Basis{packed: make([]byte, (len(statuses)+3)/4), cuts: cuts, fixed: int32(len(statuses) - len(cuts))}
	for k, status := range statuses {
		b.packed[k>>2] |= byte(status) << (2 * (k & 3))
	}
	return b
}

func (b *Basis) status(k int) simplex.VarStatus {
	return simplex.VarStatus(b.packed[k>>2] >> (2 * (k & 3)) & 3)
}

// Unpack appends the statuses of the columns and of the rows that are not cuts.
func (b *Basis) Unpack(statuses []simplex.VarStatus) []simplex.VarStatus {
	for k := range int(b.fixed) {
		statuses = append(statuses, b.status(k))
	}
	return statuses
}

// TightCuts yields the cuts that are not basic, with their statuses.
func (b *Basis) TightCuts(yield func(*model.Row, simplex.VarStatus) bool) {
	for k, cut := range b.cuts {
		if status := b.status(int(b.fixed) + k); status != simplex.Basic && !yield(cut, status) {
			return
		}
	}
}

func (b *Basis) bytes() int {
	const header, sharers = 64, 8
	if b == nil {
		return 0
	}
	return header + cap(b.packed) + 8*len(b.cuts)/sharers
}
