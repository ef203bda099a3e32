package solver

import (
	"errors"

	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
)

// clusterFault is an error by which a backend says that its machines failed, and not the search.
type clusterFault interface {
	error
	ClusterFault()
}

// searchElsewhere has the backend search. Once there is a solution, a fault of
// the cluster only stops the solve, as a limit would.
func (r *run) searchElsewhere(p *model.Problem, c search.Config) *search.Outcome {
	if r.result.Fault != nil {
		return unsearched(p, c, search.Stopped)
	}
	reached := watchTarget(&c, p.Maximize)
	o := r.backend.Search(r.ctx, p, c)
	if *reached && o.Status == search.Interrupted {
		o.Status = search.Target
	}
	r.hasSolution = r.hasSolution || o.X != nil
	if _, isFault := errors.AsType[clusterFault](o.Err); isFault && r.hasSolution {
		r.result.Fault, o.Err = o.Err, nil
		r.warn("the search was cut short: %v", r.result.Fault)
	}
	return o
}

// watchTarget has a search that knows no target stop at a solution that reaches it.
func watchTarget(c *search.Config, maximize bool) (reached *bool) {
	reached = new(false)
	if target, next := c.Target, c.OnSolution; target != nil {
		c.OnSolution = func(x []float64, objective float64, source string) bool {
			*reached = objective == *target || (objective > *target) == maximize
			return (next == nil || next(x, objective, source)) && !*reached
		}
	}
	return reached
}
