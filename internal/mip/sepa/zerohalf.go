package sepa

import (
	"math"
	"math/bits"
)

const (
	// maxParityRows and maxParityCols bound the system that is solved modulo 2.
	maxParityRows = 1000
	maxParityCols = 2000
	// maxParityCost is the greatest total of slacks and distances from bounds for
	// which a combination is tried. The violation is half of what is left to 1.
	maxParityCost = 0.95
	// maxParitySlack is the greatest slack of a row that takes part.
	maxParitySlack = 0.52
	// maxParityCuts is the most combinations that a round turns into cuts.
	maxParityCuts = 200
)

// paritySpace is a system modulo 2. Each row is a bit set: the columns with odd
// coefficients, then the rows that were added to make it.
type paritySpace struct {
	rows            []int32
	odd, pivoted    []bool // per row: the parity of its right-hand side; whether it was a pivot
	cols, found     []ranked
	place           []int32   // per column: 1 + its bit, or 0
	cost            []float64 // per bit
	bits            []uint64
	colWords, words int
}

func (z *paritySpace) row(r int) []uint64 { return z.bits[r*z.words : (r+1)*z.words] }

// separateZeroHalf finds {0, ½}-Chvátal–Gomory cuts (Caprara and Fischetti,
// 1996): sums of whole rows with an odd right-hand side, in which the columns
// far from their bounds have even coefficients. It eliminates those columns
// modulo 2, the farthest first, after Koster, Zymolka and Kutschka (2009).
func (s *Separator) separateZeroHalf() {
	z := &s.parity
	if !s.buildParity() {
		return
	}
	for bit := range z.cols {
		if s.spent() {
			break
		}
		s.eliminateParity(bit)
	}
	z.found = z.found[:0]
	for r := range z.rows {
		if cost, size := z.price(r); z.odd[r] && cost < maxParityCost {
			z.found = append(z.found, ranked{int32(r), (1 - cost) / math.Sqrt(float64(size))})
		}
	}
	s.work += int64(len(z.bits))
	sortRanked(z.found)
	s.workEnd = max(s.workEnd, s.work+baseBudget/treeShare)
	for _, f := range z.found[:min(len(z.found), maxParityCuts, s.tries())] {
		if s.spent() {
			return
		}
		s.startCombination()
		for w, word := range z.row(int(f.item))[z.colWords:] {
			for ; word != 0; word &= word - 1 {
				i := z.rows[64*w+bits.TrailingZeros64(word)]
				weight := 0.5 / s.shapes[i].unit
				if v := s.slack(i); v.below < v.above {
					weight = -weight
				}
				s.combine(i, weight)
			}
		}
		if s.substitute(1, nil) {
			if d := s.roundBase(minEfficacy, 1); d != nil {
				s.emit(d)
			}
		}
	}
}

// nearer returns the bound of v that is nearer to its value, and the distance.
func (v *variable) nearer() (bound, distance float64) {
	if v.x-v.lower <= v.upper-v.x {
		return v.lower, v.x - v.lower
	}
	return v.upper, v.upper - v.x
}

func isOdd(v float64) bool { return int64(math.RoundToEven(v))&1 == 1 }

// buildParity sets up the system, and reports whether it has an odd row.
func (s *Separator) buildParity() bool {
	z := &s.parity
	if z.place == nil {
		z.place = make([]int32, s.n)
	}
	for _, c := range z.cols {
		z.place[c.item] = 0
	}
	z.rows, z.cols = z.rows[:0], z.cols[:0]
	for _, r := range s.candidateRows {
		s.admitParityRow(r.item, maxParityRows*3/4)
	}
	for i := s.p.NumRows(); i < s.m; i++ {
		s.admitParityRow(int32(i), maxParityRows)
	}
	sortRanked(z.cols)
	z.colWords = (len(z.cols) + 63) / 64
	z.words = z.colWords + (len(z.rows)+63)/64
	z.bits, z.cost = resized(z.bits, z.words*len(z.rows)), resized(z.cost, 64*z.words)
	z.odd, z.pivoted = resized(z.odd, len(z.rows)), resized(z.pivoted, len(z.rows))
	clear(z.bits)
	clear(z.pivoted)
	for bit, c := range z.cols {
		z.place[c.item], z.cost[bit] = int32(bit+1), c.score
	}
	anyOdd := false
	for r, i := range z.rows {
		row, own := z.row(r), 64*z.colWords+r
		bound, slack := s.slack(i).nearer()
		row[own/64] |= 1 << (own % 64)
		z.cost[own] = max(slack, 0)
		odd := isOdd(bound)
		index, value := s.row(i)
		scale := 1 / s.shapes[i].unit
		for k, j := range index {
			if !isOdd(value[k] * scale) {
				continue
			}
			if bound, _ := s.vars[j].nearer(); !math.IsInf(bound, 0) && isOdd(bound) {
				odd = !odd
			}
			if bit := z.place[j] - 1; bit >= 0 {
				row[bit/64] |= 1 << (bit % 64)
			}
		}
		s.work += int64(2*len(index) + z.words)
		z.odd[r], anyOdd = odd, anyOdd || odd
	}
	return anyOdd
}

// admitParityRow adds row i and its columns off their bounds, if the row is
// whole and nearly tight and there is room.
func (s *Separator) admitParityRow(i int32, maxRows int) {
	z := &s.parity
	if !s.shapes[i].whole || s.slack(i).distance() > maxParitySlack || len(z.rows) >= maxRows || len(z.cols) >= maxParityCols {
		return
	}
	z.rows = append(z.rows, i)
	index, _ := s.row(i)
	for _, j := range index {
		if _, distance := s.vars[j].nearer(); distance > atBound && z.place[j] == 0 {
			z.place[j] = 1
			z.cols = append(z.cols, ranked{j, min(distance, 1)})
		}
	}
	s.work += int64(len(index))
}

// eliminateParity clears a column from all rows but one, the unused row with least slack.
func (s *Separator) eliminateParity(bit int) {
	z := &s.parity
	word, mask := bit/64, uint64(1)<<(bit%64)
	pivot, least := -1, z.cost[bit]
	s.ranking = s.ranking[:0]
	for r := range z.rows {
		if z.bits[r*z.words+word]&mask == 0 {
			continue
		}
		s.ranking = append(s.ranking, ranked{item: int32(r)})
		if z.pivoted[r] || least < atBound {
			continue
		}
		if slack := z.slackOf(r); slack < least {
			pivot, least = r, slack
		}
	}
	s.work += int64(len(z.rows)/4 + len(s.ranking)*z.words/2)
	if pivot < 0 {
		return
	}
	z.pivoted[pivot] = true
	from := z.row(pivot)
	for _, holder := range s.ranking {
		if r := int(holder.item); r != pivot {
			to := z.row(r)
			for w, b := range from {
				to[w] ^= b
			}
			z.odd[r] = z.odd[r] != z.odd[pivot]
		}
	}
}

// slackOf returns the total slack of the rows that make up row r.
func (z *paritySpace) slackOf(r int) (slack float64) {
	for w, word := range z.row(r)[z.colWords:] {
		for ; word != 0 && slack < 1; word &= word - 1 {
			slack += z.cost[64*(z.colWords+w)+bits.TrailingZeros64(word)]
		}
	}
	return slack
}

// price returns the total cost of row r's bits, up to 1, and their number.
func (z *paritySpace) price(r int) (cost float64, size int) {
	for w, word := range z.row(r) {
		for ; word != 0 && cost < 1; word &= word - 1 {
			cost += z.cost[64*w+bits.TrailingZeros64(word)]
			size++
		}
	}
	return cost, size
}
