package sepa

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// pooled describes a cut row ≤ rhs that is not in the LP.
type pooled struct {
	rhs, norm float64
	hash      uint64
	// age counts the rounds in which the cut was not violated.
	age    int16
	source source
	gone   bool
}

// pool stores the cuts outside the LP. A selected cut leaves it; while the LP
// holds the cut no solution violates it, so no method offers it again.
type pool struct {
	rows   model.Matrix
	cuts   []pooled
	byHash map[uint64]int32
	// waste counts the entries of the cuts that are gone.
	waste int

	index []int32 // a cut on its way in
	value []float64
	selection
}

// Release takes back a cut that has left the LP, so that it may be selected again.
func (s *Separator) Release(index []int32, value []float64, lower, upper float64) {
	if s.methods[s.fromPool()].off || len(index) == 0 {
		return
	}
	for _, side := range [2][2]float64{{1, upper}, {-1, -lower}} {
		if math.IsInf(side[1], 0) {
			continue
		}
		s.pool.value = s.pool.value[:0]
		for _, a := range value {
			s.pool.value = append(s.pool.value, side[0]*a)
		}
		s.pool.add(index, s.pool.value, side[1], s.fromPool())
		s.work += 3 * int64(len(index))
	}
}

// add scales a cut in place by a power of two, to a largest coefficient in
// [1, 2), and stores it unless the pool has it already.
func (p *pool) add(index []int32, value []float64, rhs float64, from source) bool {
	largest := 0.0
	for _, a := range value {
		if math.Abs(a) > largest {
			largest = math.Abs(a)
		}
	}
	_, exponent := math.Frexp(largest)
	scale := math.Ldexp(1, 1-exponent)
	if rhs *= scale; !(math.Abs(rhs) < hugeBound) || largest == 0 {
		return false
	}
	hash, squares := hashRow(index, value, largest), 0.0
	for k := range value {
		value[k] *= scale
		squares += value[k] * value[k]
	}
	cut := pooled{rhs: rhs, norm: math.Sqrt(squares), hash: hash, source: from}
	if k, ok := p.byHash[hash]; ok {
		old := &p.cuts[k]
		if oldIndex, _ := p.rows.Row(int(k)); slices.Equal(oldIndex, index) {
			if old.rhs/old.norm <= cut.rhs/cut.norm+tol.Feasibility {
				return false
			}
			p.remove(k)
		}
	}
	if p.byHash == nil {
		p.byHash = make(map[uint64]int32)
	}
	p.byHash[hash] = int32(len(p.cuts))
	p.cuts = append(p.cuts, cut)
	p.rows.Append(index, value)
	return true
}

// hashGrid makes a hash see each coefficient to about six digits of the largest.
const hashGrid = 1 << 20

func hashRow(index []int32, value []float64, largest float64) uint64 {
	hash, grid := uint64(len(index)), hashGrid/largest
	for k, j := range index {
		hash = (hash ^ uint64(j)<<32 ^ uint64(int64(math.RoundToEven(value[k]*grid)))) * 0x9e3779b97f4a7c15
		hash ^= hash >> 29
	}
	return hash
}

func (p *pool) remove(k int32) {
	p.cuts[k].gone = true
	p.waste += int(p.rows.Start[k+1] - p.rows.Start[k])
	delete(p.byHash, p.cuts[k].hash)
}

// compact reclaims the space of the cuts that are gone, once that is half of all.
func (p *pool) compact() {
	if 2*p.waste <= len(p.rows.Index) {
		return
	}
	kept, end := 0, int32(0)
	for k, cut := range p.cuts {
		if cut.gone {
			continue
		}
		index, value := p.rows.Row(k)
		copy(p.rows.Index[end:], index)
		copy(p.rows.Value[end:], value)
		p.rows.Start[kept] = end
		end += int32(len(index))
		p.cuts[kept], p.byHash[cut.hash] = cut, int32(kept)
		kept++
	}
	p.rows.Start[kept] = end
	p.rows = model.Matrix{Start: p.rows.Start[:kept+1], Index: p.rows.Index[:end], Value: p.rows.Value[:end]}
	p.cuts, p.waste = p.cuts[:kept], 0
}
