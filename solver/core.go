package solver

import (
	"github.com/fathom-mip/fathom/internal/ordering"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
)

// searchCore runs search on p, or on its core if it has permutations that arcs can stand for.
func searchCore(p *model.Problem, c search.Config, search func(*model.Problem, search.Config) *search.Outcome) *search.Outcome {
	core := ordering.Reduce(p)
	if core == nil {
		return search(p, c)
	}
	starts, receive := c.Start.Solutions, c.OnSolution
	c.Known, c.Start.Solutions = core.Project(c.Known), nil
	for _, x := range starts {
		c.Start.Solutions = append(c.Start.Solutions, core.Project(x))
	}
	if receive != nil {
		c.OnSolution = func(x []float64, objective float64, source string) bool {
			return receive(core.Complete(x), objective, source)
		}
	}
	o := search(core.Problem, c)
	o.X = core.Complete(o.X)
	for k, x := range o.Start.Solutions {
		o.Start.Solutions[k] = core.Complete(x)
	}
	return o
}
