package symmetry

import (
	"math"
	"math/bits"

	"github.com/fathom-mip/fathom/model"
)

// maxHashRounds bounds the cheap refinement that precedes the exact one.
const maxHashRounds = 6

// graph joins the columns and rows that may move, with an edge for each
// nonzero. Its first vertices are the whole columns.
type graph struct {
	p       *model.Problem
	columns model.Matrix
	fixed   []bool

	numWhole int
	item     []int32 // per vertex: column j, or n + row i
	colour   []uint64
	start    []int32
	edges    []edge
}

// edge carries a hash of its coefficient.
type edge struct {
	to     int32
	weight uint32
}

// mix is the finaliser of SplitMix64.
func mix(h uint64) uint64 {
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}

func hashFloats(h uint64, values ...float64) uint64 {
	for _, v := range values {
		if v == 0 {
			v = 0 // not −0
		}
		h = mix(h+0x9e3779b97f4a7c15) ^ math.Float64bits(v)
	}
	return mix(h)
}

// newGraph colours columns and rows by hashing their data and then, a few
// times over, their neighbours' colours. Whatever has a colour of its own cannot
// move. In most problems that is soon every whole column, and the result is nil.
func newGraph(p *model.Problem, fixed []bool, b *budget) *graph {
	n, m := p.NumCols(), p.NumRows()
	colour, sums := make([]uint64, n+m), make([]uint64, n+m)
	for j := range n {
		colour[j] = hashFloats(uint64(p.Kinds[j]), p.Cost[j], p.ColLower[j], p.ColUpper[j])
		if fixed != nil && fixed[j] || p.ColLower[j] == p.ColUpper[j] {
			colour[j] = mix(colour[j] + uint64(j) + 1)
		}
	}
	for i := range m {
		colour[n+i] = hashFloats(math.MaxUint32, p.RowLower[i], p.RowUpper[i])
	}
	shared := make([]bool, n+m)
	table := make([]int32, 2<<bits.Len(uint(n+m)))
	for round, previous := 0, 0; round < maxHashRounds; round++ {
		distinct := markShared(colour, shared, table)
		movable := false
		for j := range n {
			movable = movable || shared[j] && p.Kinds[j].Whole()
		}
		// The last pass tells the vertices that remain about those that are left out.
		if !movable || !recolour(p, colour, sums, b) {
			return nil
		}
		if distinct == previous {
			break
		}
		previous = distinct
	}
	g := &graph{p: p, columns: p.Rows.Transpose(n), fixed: fixed}
	g.build(colour, shared)
	b.work += 3 * int64(p.NumNonzeros())
	return g
}

// markShared marks the colours that occur twice, and counts the different ones.
// The table is workspace, with a length that is a power of two.
func markShared(colour []uint64, shared []bool, table []int32) (distinct int) {
	clear(table)
	mask := uint64(len(table) - 1)
	for v, c := range colour {
		at := c & mask
		for table[at] != 0 && colour[table[at]-1] != c {
			at = (at + 1) & mask
		}
		if shared[v] = table[at] != 0; shared[v] {
			shared[table[at]-1] = true
		} else {
			table[at] = int32(v + 1)
			distinct++
		}
	}
	return distinct
}

// recolour folds the columns' colours into the rows' and those back into the
// columns'. It reports false if the budget runs out.
func recolour(p *model.Problem, colour, sums []uint64, b *budget) bool {
	n := p.NumCols()
	clear(sums)
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		own := colour[n+i]
		for k, j := range index {
			own += mix(colour[j] ^ math.Float64bits(value[k]))
		}
		own = mix(own)
		colour[n+i] = own
		for k, j := range index {
			sums[j] += mix(own ^ math.Float64bits(value[k]))
		}
		if b.work += 2*int64(len(index)) + 2; b.spent() {
			return false
		}
	}
	for j := range n {
		colour[j] = mix(colour[j] + sums[j])
	}
	b.work += 2 * int64(n)
	return true
}

// neighbours returns the entries of a column or row, and the number to add to
// an index to make it an item.
func (g *graph) neighbours(item int32) (index []int32, value []float64, offset int32) {
	n := int32(g.p.NumCols())
	if item < n {
		index, value = g.columns.Row(int(item))
		return index, value, n
	}
	index, value = g.p.Rows.Row(int(item - n))
	return index, value, 0
}

// build keeps the items that share their colour.
func (g *graph) build(colour []uint64, shared []bool) {
	vertex := make([]int32, len(colour))
	for _, whole := range [2]bool{true, false} {
		for item := range colour {
			if shared[item] && whole == (item < g.p.NumCols() && g.p.Kinds[item].Whole()) {
				vertex[item] = int32(len(g.item))
				g.item, g.colour = append(g.item, int32(item)), append(g.colour, colour[item])
			}
		}
		if whole {
			g.numWhole = len(g.item)
		}
	}
	g.start = make([]int32, 1, len(g.item)+1)
	for _, item := range g.item {
		index, value, offset := g.neighbours(item)
		for k, other := range index {
			if shared[other+offset] {
				g.edges = append(g.edges, edge{vertex[other+offset], uint32(mix(math.Float64bits(value[k]))) | 1})
			}
		}
		g.start = append(g.start, int32(len(g.edges)))
	}
}

// alike reports whether two items have the same data, apart from their entries.
func (g *graph) alike(a, b int32) bool {
	p, n := g.p, int32(g.p.NumCols())
	if a >= n || b >= n {
		return a >= n && b >= n && p.RowLower[a-n] == p.RowLower[b-n] && p.RowUpper[a-n] == p.RowUpper[b-n]
	}
	return p.Kinds[a] == p.Kinds[b] && p.Cost[a] == p.Cost[b] && p.ColLower[a] == p.ColLower[b] &&
		p.ColUpper[a] == p.ColUpper[b] && (g.fixed == nil || !g.fixed[a] && !g.fixed[b])
}

// preserved reports whether the map image, which moves exactly the given items,
// takes the problem to itself. It relies on no hash. The slice dense is
// workspace, all zero before and after.
func (g *graph) preserved(moved, image []int32, dense []float64, b *budget) bool {
	for _, item := range moved {
		index, value, offset := g.neighbours(item)
		toIndex, toValue, _ := g.neighbours(image[item])
		if len(index) != len(toIndex) || !g.alike(item, image[item]) {
			return false
		}
		for k, other := range toIndex {
			dense[other+offset] = toValue[k]
		}
		same := true
		for k, other := range index {
			same = same && dense[image[other+offset]] == value[k]
		}
		for _, other := range toIndex {
			dense[other+offset] = 0
		}
		if b.work += 2 * int64(len(index)); !same {
			return false
		}
	}
	return true
}
