package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/model"
)

var inf = math.Inf(1)

// lotSizing returns a problem of so many periods, whose tree is as deep.
func lotSizing(periods int) *model.Problem {
	random, p := rand.New(rand.NewPCG(1, 0)), &model.Problem{}
	for t := range periods {
		run, made := addColumn(p, model.Integer, between(random, 100, 200), 0, 1), addColumn(p, model.Continuous, 0, 0, inf)
		stock, demand := addColumn(p, model.Continuous, 1, 0, inf), between(random, 10, 70)
		balance := model.Row{Index: []int32{made, stock}, Value: []float64{1, -1}, Lower: demand, Upper: demand}
		if t > 0 {
			balance.Index, balance.Value = append(balance.Index, stock-3), append(balance.Value, 1)
		}
		problem.AppendRow(p, balance)
		problem.AppendRow(p, model.Row{Index: []int32{made, run}, Value: []float64{1, -200}, Lower: -inf})
	}
	return p
}

func addColumn(p *model.Problem, kind model.Kind, cost, lower, upper float64) int32 {
	p.Cost, p.Kinds = append(p.Cost, cost), append(p.Kinds, kind)
	p.ColLower, p.ColUpper = append(p.ColLower, lower), append(p.ColUpper, upper)
	return int32(p.NumCols() - 1)
}

func addDense(p *model.Problem, lower, upper float64, dense ...float64) {
	row := model.Row{Lower: lower, Upper: upper}
	for j, v := range dense {
		if v != 0 {
			row.Index, row.Value = append(row.Index, int32(j)), append(row.Value, v)
		}
	}
	problem.AppendRow(p, row)
}

func between(random *rand.Rand, low, high int) float64 {
	return float64(low + random.IntN(high-low+1))
}

// structures are generators of small problems whose integer columns have few combinations.
var structures = map[string]func(*rand.Rand) *model.Problem{
	"big-M": func(random *rand.Rand) *model.Problem {
		const sites = 5
		p := &model.Problem{}
		demand, waste := make([]float64, 2*sites), make([]float64, 2*sites)
		for range sites {
			flow := addColumn(p, model.Continuous, between(random, 1, 9), 0, inf)
			open := addColumn(p, model.Integer, between(random, 5, 60), 0, 1)
			bigM := []float64{between(random, 3, 12), 1e7}[random.IntN(5)/4]
			problem.AppendRow(p, model.Row{Index: []int32{flow, open}, Value: []float64{1, -bigM}, Lower: -inf})
			demand[flow], waste[flow] = 1, between(random, 0, 6)
		}
		addDense(p, between(random, 5, 20), inf, demand...)
		addDense(p, -inf, between(random, 20, 60), waste...)
		return p
	},
	"equality knapsacks": func(random *rand.Rand) *model.Problem {
		p := &model.Problem{Maximize: true, Offset: 7}
		for range 10 {
			addColumn(p, model.Integer, between(random, -5, 20), 0, 1)
		}
		for range 1 + random.IntN(2) {
			dense := make([]float64, p.NumCols())
			for j := range dense {
				dense[j] = between(random, 0, 15)
			}
			rhs := between(random, 25, 45)
			addDense(p, rhs, rhs, dense...)
		}
		return p
	},
	"negative and free integers": func(random *rand.Rand) *model.Problem {
		p := &model.Problem{}
		addColumn(p, model.Integer, between(random, -9, 9)/4, -inf, inf)
		for range 3 {
			addColumn(p, model.Integer, between(random, -9, 9)/4, between(random, -3, -1), between(random, 0, 2))
		}
		addDense(p, -3.5, 3.5, 2, 1) // keeps the free column within enumerationReach
		for range 3 {
			dense := make([]float64, p.NumCols())
			for j := range dense {
				dense[j] = between(random, -7, 7)
			}
			addDense(p, between(random, -9, -1), between(random, 0, 9), dense...)
		}
		return p
	},
	"many rows": func(random *rand.Rand) *model.Problem { // enough nonzeros for a restart
		p := knapsacks(random.Uint64(), 36, 13)
		for j := range p.Cost {
			p.Cost[j] += float64(j % 4 * 2000) // costs far apart let reduced costs fix columns
		}
		return p
	},
	"symmetric": func(random *rand.Rand) *model.Problem {
		const n = 11
		p := &model.Problem{}
		for range n {
			addColumn(p, model.Integer, 1, 0, 1)
		}
		for range 2 { // every rotation of a pattern must be hit
			pattern, need := random.Perm(n)[:3+random.IntN(2)], between(random, 1, 2)
			for shift := range n {
				dense := make([]float64, n)
				for _, j := range pattern {
					dense[(j+shift)%n] = 1
				}
				addDense(p, need, inf, dense...)
			}
		}
		return p
	},
}

const enumerationReach = 4

// enumerate returns the best solution of p, or nil, by trying every value of the integer columns.
func enumerate(p *model.Problem) (best []float64) {
	f, checker := problem.Transform(p), verify.New(p)
	x, value := make([]float64, p.NumCols()), inf
	var try func(j int)
	try = func(j int) {
		switch {
		case j < len(x) && p.Kinds[j].Whole():
			for x[j] = max(p.ColLower[j], -enumerationReach); x[j] <= min(p.ColUpper[j], enumerationReach); x[j]++ {
				try(j + 1)
			}
		case j < len(x):
			try(j + 1)
		default:
			point := x
			if p.NumIntegers() < len(x) {
				point = f.SolveFixed(x, lpsolve.Options{}).X
			}
			if point != nil && f.Sign*checker.Objective(point) < value && checker.Check(point) == nil {
				best, value = slices.Clone(point), f.Sign*checker.Objective(point)
			}
		}
	}
	try(0)
	return best
}

// knapsacks returns a multi-dimensional knapsack problem, which needs many nodes for its size.
func knapsacks(seed uint64, rows, cols int) *model.Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	p := &model.Problem{Maximize: true}
	for range cols {
		addColumn(p, model.Integer, between(random, 0, 200), 0, 1)
	}
	for range rows {
		dense, total := make([]float64, cols), 0.0
		for j := range dense {
			dense[j] = between(random, 1, 1000)
			total += dense[j]
			p.Cost[j] += dense[j] / float64(rows)
		}
		addDense(p, -inf, math.Floor(total/2), dense...)
	}
	return p
}

// marketSplit returns a problem of Cornuéjols and Dawande, whose bound stays at zero for millions of nodes.
func marketSplit(seed uint64, rows int) *model.Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	p, cols := &model.Problem{}, 10*(rows-1)
	for range cols {
		addColumn(p, model.Integer, 0, 0, 1)
	}
	for i := range rows {
		addColumn(p, model.Continuous, 1, 0, inf)
		dense, total := make([]float64, p.NumCols()), 0.0
		for j := range cols {
			dense[j] = between(random, 0, 99)
			total += dense[j]
		}
		dense[cols+i] = 1
		addDense(p, math.Floor(total/2), math.Floor(total/2), dense...)
	}
	return p
}
