package solver

import (
	"errors"
	"fmt"
	"strings"

	"github.com/fathom-mip/fathom/internal/linalg/psd"
	"github.com/fathom-mip/fathom/model"
)

func isQuadratic(p *model.Problem) bool { return len(p.Quadratic.Index) > 0 }

// checkConvex returns an error that names columns if an objective is not
// convex. That may take a factorisation, so it is done within the limits.
func (r *run) checkConvex() error {
	const mostNamed = 6
	last := model.Objective{Maximize: r.p.Maximize, Quadratic: r.p.Quadratic}
	if n := len(r.p.Further); n > 0 {
		last = r.p.Further[n-1]
	}
	q, fault := (*psd.Matrix)(&last.Quadratic), "it is not convex, so it cannot be minimised: it curves downward"
	if last.Maximize {
		q, fault = q.Times(-1), "it is not concave, so it cannot be maximised: it curves upward"
	}
	cols := psd.Refute(q, r.meter)
	if cols == nil {
		return nil
	}
	var names []string
	for _, j := range cols[:min(len(cols), mostNamed)] {
		label := r.p.ColLabel(int(j))
		names = append(names, located(label, label.String()))
	}
	if more := len(cols) - mostNamed; more > 0 {
		names = append(names, fmt.Sprint(more, " more columns"))
	}
	return &model.InvalidError{Label: model.Label{Name: "objective"}, Err: errors.New(fault + " along " + strings.Join(names, ", "))}
}
