package presolve

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/fathom-mip/fathom/model"
)

type planner struct{ model.Problem }

func (p *planner) column(kind model.Kind, upper, cost float64) int32 {
	p.Kinds, p.Cost = append(p.Kinds, kind), append(p.Cost, cost)
	p.ColLower, p.ColUpper = append(p.ColLower, 0), append(p.ColUpper, upper)
	return int32(len(p.Cost) - 1)
}

func (p *planner) row(lower float64, index []int32, value []float64, upper float64) {
	p.Rows.Append(index, value)
	p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
}

// productionPlan returns a lot-sizing model of about the given number of nonzeros.
func productionPlan(nonzeros int) *model.Problem {
	const products, nonzerosEach = 3, 8
	rng := rand.New(rand.NewPCG(1, 1))
	p := &planner{}
	var stock [products]int32
	for k := range stock {
		stock[k] = p.column(model.Continuous, 0, 0)
	}
	for p.NumNonzeros()+products*nonzerosEach <= nonzeros {
		var made [products]int32
		for k := range made {
			made[k] = p.column(model.Continuous, inf, 1+rng.Float64())
			setUp, left := p.column(model.Integer, 1, 50), p.column(model.Continuous, 40, rng.Float64())
			demand := float64(rng.IntN(15))
			p.row(demand, []int32{stock[k], made[k], left}, []float64{1, 1, -1}, demand)
			p.row(-inf, []int32{made[k], setUp}, []float64{1, -1000}, 0)
			p.row(-inf, []int32{made[k], left}, []float64{1, 0.5}, float64(30+rng.IntN(60)))
			stock[k] = left
		}
		p.row(-inf, made[:], []float64{1, 1.5, 2}, 90)
	}
	return &p.Problem
}

// chainUnderLongRow returns a chain of fixings that runs against the order of
// the rows, each of which changes one row that holds all columns.
func chainUnderLongRow(nonzeros int) *model.Problem {
	p := &planner{}
	n := nonzeros / 3
	weights := make([]float64, n)
	for j := range weights {
		p.column(model.Integer, 1, -1)
		weights[j] = float64(1 + j%7)
	}
	p.row(-inf, identity(n), weights, float64(n))
	for j := range int32(n - 1) {
		p.row(-inf, []int32{j, j + 1}, []float64{1, -1}, 0)
	}
	p.ColUpper[n-1] = 0
	return &p.Problem
}

func BenchmarkThirtyColumns(b *testing.B) {
	p := productionPlan(72)
	for _, c := range []struct {
		name string
		o    Options
	}{{"lp", Options{Relax: true}}, {"light", Options{Light: true}}, {"mip", Options{}}} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				Run(p, c.o)
			}
		})
	}
}

// BenchmarkLarge shows that time and memory for each nonzero do not grow with the size.
func BenchmarkLarge(b *testing.B) {
	for _, kind := range []string{"lp", "mip"} {
		for _, nonzeros := range []int{1_000_000, 10_000_000} {
			b.Run(fmt.Sprintf("%s/%d", kind, nonzeros), func(b *testing.B) {
				p := productionPlan(nonzeros)
				b.ReportAllocs()
				var work int64
				for b.Loop() {
					work = Run(p, Options{Relax: kind == "lp"}).Work
				}
				b.ReportMetric(float64(work)/float64(nonzeros), "work/nonzero")
			})
		}
	}
}
