package cp

import (
	"math"

	"github.com/fathom-mip/fathom/internal/mip/cp/packing"
	"github.com/fathom-mip/fathom/internal/mip/cp/schedule"
	"github.com/fathom-mip/fathom/internal/mip/lcg"
	"github.com/fathom-mip/fathom/model"
)

// scheduler runs the local search for timetables.
type scheduler struct {
	*Solver
	network         *schedule.Network
	search          *schedule.Search
	offered         *schedule.Timetable
	seen            int // guides
	used, successAt int64
	owed            int64 // the work of the last completion, which the search does before the next
	rejected        bool
}

func (s *scheduler) weight() float64 {
	switch {
	case s.offered == nil:
		return 100
	case !s.network.Makespan():
		return 0
	case s.rejected:
		return fading(s.used, s.successAt, 10*turn)
	}
	return 0.15 + 4*fading(s.used, s.successAt, 50*turn)
}

func (s *scheduler) run(work int64) int64 {
	before := s.search.Work()
	if s.seen != s.guides && s.solved {
		s.search.Adopt(s.network.Timetable(s.guide))
	}
	enough := int32(math.MinInt32)
	if s.network.Makespan() {
		enough = s.floor
	}
	s.search.Run(work, enough)
	used := s.search.Work() - before
	best := s.search.Best()
	if s.owed -= used; best != s.offered && (s.owed <= 0 || best.Span() <= enough) {
		if s.offered = best; !s.network.Makespan() || int64(best.Span()) <= s.limit {
			found, cost := s.complete(s.network.Hints(best), "schedule search")
			if used, s.owed, s.rejected = used+cost, 4*cost, !found; found {
				s.successAt = s.used
			}
		}
	}
	s.seen = s.guides
	s.used += used
	return max(used, work/2)
}

// packer runs the local search for packings.
type packer struct {
	*Solver
	packing         *packing.Packing
	search          *packing.Search
	used, successAt int64
	rejections      int
}

func (p *packer) weight() float64 {
	if p.search == nil {
		return 100
	}
	return (0.5 + 20*fading(p.used, p.successAt, 200*turn)) / float64(1+p.rejections*p.rejections)
}

func (p *packer) run(work int64) (used int64) {
	if p.search == nil {
		p.search = p.packing.NewSearch(p.Seed)
	} else if p.solved {
		p.search.Demand(p.limit)
	}
	before := p.search.Spent()
	hints := p.search.Run(work)
	if used = p.search.Spent() - before; hints != nil {
		limit := p.limit
		if used += p.fill(hints); p.limit < limit {
			p.successAt, p.rejections = p.used, 0
		} else {
			p.rejections++
			p.search.Shake()
		}
	}
	p.used += used
	return used
}

// fill offers a solution with the given places, and returns the work of finding it.
func (p *packer) fill(hints []lcg.Lit) int64 {
	const source = "packing search"
	point, used := p.model.Fill(hints, p.limit)
	if point != nil {
		p.offer(point, source)
		return used
	}
	_, cost := p.complete(hints, source)
	return used + cost
}

// relaxations bounds Σ Costs by small MIPs, one after the other. One that is not solved is tried again with more work.
type relaxations struct {
	*Solver
	problems []*model.Problem
	budget   int64
	tried    bool
}

func (s *Solver) addRelaxations(problems ...*model.Problem) {
	if len(problems) > 0 {
		s.add(&relaxations{Solver: s, problems: problems, budget: 10 * turn})
	}
}

func (r *relaxations) weight() float64 {
	if len(r.problems) == 0 {
		return 0
	} else if !r.tried {
		return 50
	}
	return 0.2
}

func (r *relaxations) run(int64) int64 {
	meter := r.Meter.Sub(r.budget)
	bound, optimal := r.relax(r.problems[0], meter)
	if r.tried = true; optimal {
		r.problems = r.problems[1:]
	} else {
		r.budget *= 4
	}
	r.raiseCost(bound - 1e-6 - 1e-9*math.Abs(min(bound, math.MaxFloat64)))
	// The meter has passed this work on already.
	used := meter.Used()
	r.Meter.Add(-used)
	return used
}

// raiseCost records that no solution within the limit has Σ Costs below bound.
func (s *Solver) raiseCost(bound float64) {
	if bound > float64(s.limit) {
		s.conclude()
	} else if objective := math.Floor(math.Ceil(bound) / float64(s.model.Unit)); objective > float64(s.floor) {
		s.raise(int32(min(objective, math.MaxInt32/4)))
	}
}
