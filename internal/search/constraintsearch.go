package search

import (
	"github.com/fathom-mip/fathom/internal/mip/cp"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const partConstraintSearch = "constraint-search"

func newConstraintSearch(o *shared.Original) portfolio.Subsolver {
	bound := func(p *model.Problem, meter *work.Meter) (float64, bool) {
		out := Solve(p, Config{Meter: meter, Seed: o.Seed, Threads: 1, Off: func(part string) bool { return part == partConstraintSearch }})
		return out.Bound, out.Status == Optimal || out.Status == Infeasible
	}
	if s := cp.New(o, bound); s != nil {
		return s
	}
	return nil
}
