package sepa

import (
	"math"
	"time"

	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// maxAge is the number of rounds for which the pool keeps a cut that is not violated.
	maxAge = 20
	// maxParallelism is the greatest cosine between two cuts of one batch,
	// and thoroughParallelism the same in a Thorough round.
	maxParallelism, thoroughParallelism = 0.5, 0.7
	// minScoreShare is the share of the best score that a selected cut must reach.
	minScoreShare = 0.01
	// A batch has at most baseBatch entries and a share of the problem's.
	baseBatch  = 1000
	batchShare = 0.5
)

// link is an entry of a selected cut, chained to the others in its column.
type link struct {
	cut, next int32
	a         float64 // for a cut of unit norm
}

// selection is the workspace for choosing a batch.
type selection struct {
	violated []ranked
	head     []int32 // per column: 1 + its latest link, or 0
	links    []link
	cosines  accumulator
}

// selectCuts moves the best violated cuts from the pool to the batch, passing
// over those nearly parallel to a better one.
func (s *Separator) selectCuts(x, lower, upper []float64) {
	p, record := &s.pool, &s.methods[s.fromPool()]
	if len(p.cuts) == 0 {
		return
	}
	start := time.Now()
	s.scoreCuts(x, lower, upper)
	sortRanked(p.violated)
	if p.head == nil {
		p.head = make([]int32, len(x))
	}
	room := int(baseBatch + batchShare*float64(s.p.NumNonzeros()))
	share, cosine := minScoreShare, maxParallelism
	if s.effort == Thorough {
		share, cosine = 0, thoroughParallelism
	}
	chosen, best := p.violated[:0], 0.0
	for _, r := range p.violated {
		if best = max(best, r.score); room <= 0 || r.score < share*best || s.interrupted() {
			break
		}
		cut := &p.cuts[r.item]
		index, value := p.rows.Row(int(r.item))
		if s.parallel(index, value, cosine*cut.norm) {
			continue
		}
		for k, j := range index {
			p.links = append(p.links, link{int32(len(chosen)), p.head[j], value[k] / cut.norm})
			p.head[j] = int32(len(p.links))
		}
		chosen, room = append(chosen, ranked{r.item, -float64(index[0])}), room-len(index)
	}
	// In the order of their columns, the cuts of a large LP lie near those that they interact with.
	sortRanked(chosen)
	for _, r := range chosen {
		b, cut := &s.batch, &p.cuts[r.item]
		b.Rows.Append(p.rows.Row(int(r.item)))
		b.Lower, b.Upper = append(b.Lower, math.Inf(-1)), append(b.Upper, cut.rhs)
		b.Source = append(b.Source, s.methods[cut.source].Name)
		s.methods[cut.source].Found++
		p.remove(r.item)
	}
	for _, j := range s.batch.Rows.Index {
		p.head[j] = 0
	}
	p.links = p.links[:0]
	if record.off {
		for k := range p.cuts {
			if !p.cuts[k].gone {
				p.remove(int32(k))
			}
		}
	}
	p.compact()
	record.Calls++
	record.Time += time.Since(start)
}

// scoreCuts lists the violated cuts and ages the others. The score is the
// distance cut off, counting only the columns that can move towards the cut,
// and it falls with the number of entries.
func (s *Separator) scoreCuts(x, lower, upper []float64) {
	p := &s.pool
	p.violated = p.violated[:0]
	// An overfull pool forgets faster.
	ageing := int16(1 + min((len(p.rows.Index)-p.waste)/(20_000+4*s.p.NumNonzeros()), maxAge))
	for k := range p.cuts {
		cut := &p.cuts[k]
		if cut.gone {
			continue
		}
		index, value := p.rows.Row(k)
		violation := -cut.rhs
		for at, j := range index {
			violation += value[at] * x[j]
		}
		s.work += int64(len(index))
		if cut.age += ageing; cut.age > maxAge {
			p.remove(int32(k))
			continue
		}
		if violation <= 10*tol.Feasibility {
			continue
		}
		squares, movable := 0.0, 0
		for at, j := range index {
			if a := value[at]; a > 0 && x[j] > lower[j]+atBound || a < 0 && x[j] < upper[j]-atBound {
				squares += a * a
				movable++
			}
		}
		s.work += int64(len(index)) + 8
		efficacy := violation / math.Sqrt(max(squares, tol.Feasibility))
		if efficacy > minEfficacy {
			p.violated = append(p.violated, ranked{int32(k), efficacy / math.Sqrt(float64(movable+len(index)))})
		}
	}
}

// parallel reports whether a cut has a product above most with one in the batch, of unit norm.
func (s *Separator) parallel(index []int32, value []float64, most float64) bool {
	p := &s.pool
	p.cosines.reset(len(p.cuts))
	for k, j := range index {
		for at := p.head[j]; at > 0; at = p.links[at-1].next {
			p.cosines.add(p.links[at-1].cut, p.links[at-1].a*value[k])
			s.work++
		}
	}
	s.work += int64(len(index))
	for _, other := range p.cosines.index {
		if p.cosines.value[other] > most {
			return true
		}
	}
	return false
}
