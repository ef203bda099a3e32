package solver

import (
	"errors"

	"github.com/fathom-mip/fathom/internal/mip"
	"github.com/fathom-mip/fathom/model"
)

// clusterFault is an error by which a backend says that its machines failed, and not the search.
type clusterFault interface {
	error
	ClusterFault()
}

// searchElsewhere has the backend search. Once there is a solution, a fault of
// the cluster only stops the solve, as a limit would.
func (r *run) searchElsewhere(p *model.Problem, c mip.Config) *mip.Outcome {
	if r.result.Fault != nil {
		return unsearched(p, c, mip.Stopped)
	}
	o := r.backend.Search(r.ctx, p, c)
	r.hasSolution = r.hasSolution || o.X != nil
	if _, isFault := errors.AsType[clusterFault](o.Err); isFault && r.hasSolution {
		r.result.Fault, o.Err = o.Err, nil
		r.warn("the search was cut short: %v", r.result.Fault)
	}
	return o
}
