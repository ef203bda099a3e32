package tree

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

// Basis is an LP basis at two bits a variable. Cuts come and go, so it holds
// the identities of those that were tight, not their places.
type Basis struct {
	packed []byte
	tight  []int64 // 2·identity, plus 1 at the upper side; ascending
}

// PackBasis stores statuses whose last len(cuts) belong to cuts with the given
// identities, which ascend.
func PackBasis(statuses []simplex.VarStatus, cuts []int64) *Basis {
	fixed := len(statuses) - len(cuts)
	b := &Basis{packed: make([]byte, (fixed+3)/4)}
	for k, status := range statuses[:fixed] {
		b.packed[k>>2] |= byte(status) << (2 * (k & 3))
	}
	count := 0
	for _, status := range statuses[fixed:] {
		if status != simplex.Basic {
			count++
		}
	}
	b.tight = slices.Grow(b.tight, count)
	for k, status := range statuses[fixed:] {
		if status == simplex.AtUpper {
			b.tight = append(b.tight, 2*cuts[k]+1)
		} else if status != simplex.Basic {
			b.tight = append(b.tight, 2*cuts[k])
		}
	}
	return b
}

// Unpack fills statuses for an LP with the given cuts. If a tight cut has
// gone, too many variables are basic, which the simplex method repairs.
func (b *Basis) Unpack(statuses []simplex.VarStatus, cuts []int64) {
	fixed := len(statuses) - len(cuts)
	for k := range statuses[:fixed] {
		statuses[k] = simplex.VarStatus(b.packed[k>>2] >> (2 * (k & 3)) & 3)
	}
	tight := b.tight
	for k, cut := range cuts {
		for len(tight) > 0 && tight[0]/2 < cut {
			tight = tight[1:]
		}
		switch {
		case len(tight) == 0 || tight[0]/2 > cut:
			statuses[fixed+k] = simplex.Basic
		case tight[0]%2 == 1:
			statuses[fixed+k] = simplex.AtUpper
		default:
			statuses[fixed+k] = simplex.AtLower
		}
	}
}

func (b *Basis) bytes() int {
	const header = 48
	if b == nil {
		return 0
	}
	return header + cap(b.packed) + 8*cap(b.tight)
}
