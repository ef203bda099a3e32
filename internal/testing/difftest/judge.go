package difftest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// Limits of one solve. Some disguises leave branching no end; the time limit only catches a hang.
const (
	nodeLimit = 5000
	workLimit = 30_000_000
	timeLimit = 2 * time.Minute
)

// Fault is the way in which a solve disagrees with the truth.
type Fault string

// The faults. Unsure and Unfinished are honest answers, and are only counted.
const (
	None        Fault = ""
	Failed      Fault = "error"
	WrongStatus Fault = "status"
	Worse       Fault = "worse"  // the bound cuts off the optimum
	Better      Fault = "better" // a solution beats the optimum
	WrongDuals  Fault = "duals"
	Hung        Fault = "hung"
	Unsure      Fault = "unsure"
	Unfinished  Fault = "unfinished"
)

// Wrong reports whether the fault is a wrong answer.
func (f Fault) Wrong() bool { return f != None && f != Unsure && f != Unfinished }

// Reference settles a case without its disguise.
type Reference func(*Case) Answer

// Judge solves the disguised case, and compares.
func (c *Case) Judge(want Answer) (Fault, string) {
	want.Objective *= c.CostScale
	return c.Run.Judge(c.Problem(), want, c.CostScale)
}

// Judge solves p and compares. Objective values may differ by what the
// feasibility tolerance is worth, for costs of the given unit.
func (r Run) Judge(p *model.Problem, want Answer, unit float64, options ...solver.Option) (Fault, string) {
	limits := []solver.Option{solver.WithNodeLimit(nodeLimit), solver.WithWorkLimit(workLimit), solver.WithTimeLimit(timeLimit)}
	res, err := solver.Solve(context.Background(), withLazyRows(p, r.Lazy), slices.Concat(limits, r.Options(), options)...)
	if crash, ok := errors.AsType[*solver.PanicError](err); ok {
		return Failed, fmt.Sprintf("%v\n%s", err, crash.Stack)
	} else if res == nil {
		return Failed, err.Error()
	}
	text := fmt.Sprintf("got %v %v (bound %v), want %v %v", res.Status, res.Objective, res.Bound, want.Status, want.Objective)
	sign, slack := 1.0, 2e-4*unit+1e-6*math.Abs(want.Objective)
	if p.Maximize {
		sign = -1
	}
	switch {
	case res.Status <= solver.Unbounded && res.Status != want.Status, res.X != nil && want.Status == solver.Infeasible:
		return WrongStatus, text
	case want.Status == solver.Optimal && sign*(res.Bound-want.Objective) > slack:
		return Worse, text
	case want.Status == solver.Optimal && sign*(want.Objective-res.Objective) > slack:
		return Better, text
	case res.Status == solver.Optimal && sign*(res.Objective-res.Bound) > slack+r.Gap*max(math.Abs(res.Objective), math.Abs(res.Bound)):
		return Worse, text
	case res.Duals != nil && !dualsProve(p, res, sign, slack):
		return WrongDuals, text
	case res.Status == solver.NumericalTrouble:
		return Unsure, text
	case res.Status == solver.TimeLimit:
		return Hung, text
	case res.Status != want.Status:
		return Unfinished, text
	}
	return None, text
}

// dualsProve reports whether the duals of a linear program fit its costs, and
// give a bound equal to its objective.
func dualsProve(p *model.Problem, res *solver.Result, sign, slack float64) bool {
	rest, size := slices.Clone(p.Cost), make([]float64, p.NumCols())
	gap, largest := 0.0, 0.0
	// A multiplier costs its distance from the bound that its sign selects.
	charge := func(multiplier, value, lower, upper, span float64) {
		distance := value - lower
		if sign*multiplier < 0 {
			distance = upper - value
		}
		gap += math.Abs(multiplier) * min(math.Abs(distance), span)
	}
	for i, y := range res.Duals {
		activity, span := 0.0, 0.0
		index, value := p.Rows.Row(i)
		for k, j := range index {
			rest[j] -= y * value[k]
			size[j] += math.Abs(y * value[k])
			activity += value[k] * res.X[j]
			span += math.Abs(value[k]) * max(1, math.Abs(res.X[j]))
		}
		charge(y, activity, p.RowLower[i], p.RowUpper[i], span)
	}
	for j, c := range p.Cost {
		largest = max(largest, math.Abs(c), size[j])
	}
	for j, d := range res.ReducedCosts {
		if math.Abs(d-rest[j]) > 1e-6*largest {
			return false
		}
		charge(d, res.X[j], p.ColLower[j], p.ColUpper[j], max(1, math.Abs(res.X[j])))
	}
	return gap <= slack
}

// Bare settles a case by plain branch and bound, with every other part switched off.
func Bare(c *Case) Answer {
	off := slices.DeleteFunc(solver.PartNames(), func(part string) bool { return part == "strong-branching" })
	return Run{Off: off}.settle(c)
}

// Itself settles a case by a solve with the default options. Solutions are
// verified, so of two solves that disagree one is wrong.
func Itself(c *Case) Answer { return Run{}.settle(c) }

func (r Run) settle(c *Case) Answer { return r.settleProblem(c.plain().Problem(), workLimit) }

// settleProblem knows nothing if a limit comes first. It panics if the solver
// fails, which must not pass for a case that is too hard.
func (r Run) settleProblem(p *model.Problem, work int64) Answer {
	res, err := solver.Solve(context.Background(), p, append(r.Options(), solver.WithWorkLimit(work), solver.WithTimeLimit(timeLimit))...)
	if crash, ok := errors.AsType[*solver.PanicError](err); ok {
		panic(fmt.Sprintf("%v\n%s", err, crash.Stack))
	} else if res == nil {
		panic(err)
	}
	if res.Status > solver.Unbounded {
		return Answer{}
	}
	if res.X == nil {
		return Answer{Status: res.Status}
	}
	return Answer{res.Status, res.Objective}
}

// Blame returns the parts without any one of which the case has no such fault.
func (c *Case) Blame(want Answer, fault Fault) []string {
	return slices.DeleteFunc(solver.PartNames(), func(part string) bool {
		d := *c
		d.Off = append(slices.Clip(c.Off), part)
		again, _ := d.Judge(want)
		return again == fault
	})
}
