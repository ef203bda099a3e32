package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// knownTolerance is how far the followed point may break a row or bound. It is
// loose because such points come from other solvers.
const knownTolerance = 10 * tol.Feasibility

// tracker follows a known feasible point through the reductions, to name the
// first that cuts it off.
type tracker struct {
	known       []float64 // in the current variables; nil once it is lost
	changedRows []int32   // since the last audit
	excluded    string
}

func (s *state) beyondCutoff(p *model.Problem, x []float64) bool {
	objective := p.Offset
	for j, cost := range p.Cost {
		objective += cost * x[j]
	}
	return objective > s.cutoff
}

// exclude gives up the known point, and blames the running reduction unless it
// is one that may cut off feasible points.
func (s *state) exclude() {
	if r := &reductions[s.current]; r.traits&dual == 0 {
		s.excluded = r.name
	}
	s.known = nil
}

// followBounds checks the known point against new bounds of column j. A dual
// reduction takes the point along if that costs nothing; audit then checks the rows.
func (s *state) followBounds(j int32, lower, upper float64) {
	if s.known == nil {
		return
	}
	v := s.known[j]
	moved := min(max(v, lower), upper)
	if math.Abs(moved-v) > knownTolerance*(1+math.Abs(v)) &&
		(reductions[s.current].traits&dual == 0 || s.cols[j].cost*(moved-v) > 0) {
		s.exclude()
		return
	}
	s.known[j] = moved
}

// followEquation checks the known point against the equation i, which is about
// to define column j. A dual reduction moves that column onto the equation.
func (s *state) followEquation(i, j int32, coef float64) {
	if s.known == nil || reductions[s.current].traits&dual == 0 {
		return
	}
	value, _ := s.knownActivity(i)
	s.known[j] += (s.rows[i].lower - value) / coef
}

func (s *state) knownActivity(i int32) (value, size float64) {
	for _, e := range s.rows[i].entries {
		value += e.value * s.known[e.index]
		size += math.Abs(e.value) * (1 + math.Abs(s.known[e.index]))
	}
	return value, size
}

// audit checks the known point against the rows that have changed.
func (s *state) audit() {
	for _, i := range s.changedRows {
		value, size := s.knownActivity(i)
		r := &s.rows[i]
		if max(r.lower-value, value-r.upper) > knownTolerance*(1+size+r.bulk) {
			s.exclude()
			break
		}
	}
	s.changedRows = s.changedRows[:0]
}
