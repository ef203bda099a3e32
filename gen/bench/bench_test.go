package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/fathom-mip/fathom/model"
)

type builder func() (*model.Problem, error)

// families make data for about the given number of columns, each with two nonzeros.
var families = []struct {
	name string
	make func(cols int) (generated, byHand builder)
}{
	{"transport", func(cols int) (builder, builder) { return pair(newNetwork(cols), buildTransport, transportByHand) }},
	{"dense", func(cols int) (builder, builder) { return pair(newCosts(cols), buildDense, denseByHand) }},
	{"join", func(cols int) (builder, builder) { return pair(newRelations(cols), buildJoin, joinByHand) }},
}

func pair[D any](d D, generated, byHand func(D) (*model.Problem, error)) (builder, builder) {
	return func() (*model.Problem, error) { return generated(d) }, func() (*model.Problem, error) { return byHand(d) }
}

func newNetwork(lanes int) network {
	sites := int(math.Sqrt(float64(lanes) / 2))
	d := network{supply: make([]float64, sites), demand: make([]float64, lanes/sites)}
	for from := range d.supply {
		d.supply[from] = 30
		for to := range d.demand {
			d.demand[to] = 10
			d.lanes = append(d.lanes, lane{from, to, float64(1 + (from*7+to*3)%11)})
		}
	}
	return d
}

func newCosts(cells int) [][]float64 {
	costs := make([][]float64, int(math.Ceil(math.Sqrt(float64(cells)))))
	for i := range costs {
		for j := range costs {
			costs[i] = append(costs[i], float64(1+(i*7+j*3)%11))
		}
	}
	return costs
}

// newRelations gives each index of a table five of the hundred values of the next.
func newRelations(tuples int) relations {
	const values, fanOut = 100, 5
	random := rand.New(rand.NewPCG(1, 2))
	d := relations{is: tuples / (fanOut * fanOut * fanOut), ms: values, jkl: map[[2]int][]int{}, klm: map[[2]int][]int{}}
	for a := range values {
		for b := range values {
			d.jkl[[2]int{a, b}], d.klm[[2]int{a, b}] = random.Perm(values)[:fanOut], random.Perm(values)[:fanOut]
		}
	}
	for i := range d.is {
		for _, j := range random.Perm(values)[:fanOut] {
			d.ijk = append(d.ijk, [3]int{i, j, random.IntN(values)})
		}
	}
	return d
}

func built(tb testing.TB, build builder) *model.Problem {
	p, err := build()
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

func TestSameArraysWithNoAllocationPerTerm(t *testing.T) {
	for _, family := range families {
		generated, byHand := family.make(2000)
		if diff := cmp.Diff(built(t, byHand), built(t, generated), cmpopts.IgnoreFields(model.Problem{}, "Name", "Labels")); diff != "" {
			t.Errorf("%s (-by hand +generated):\n%s", family.name, diff)
		}
		generated, _ = family.make(50_000)
		terms := built(t, generated).NumNonzeros()
		if allocations := testing.AllocsPerRun(1, func() { built(t, generated) }); allocations > float64(terms)/50 {
			t.Errorf("%s: %v allocations for %d nonzeros", family.name, allocations, terms)
		}
	}
}

func BenchmarkBuild(b *testing.B) { benchmarkBuild(b, nil) }

// BenchmarkFirstBuild returns all free memory to the system before each build,
// as it is for a program that builds one model.
func BenchmarkFirstBuild(b *testing.B) { benchmarkBuild(b, debug.FreeOSMemory) }

func benchmarkBuild(b *testing.B, before func()) {
	for _, family := range families {
		for _, nonzeros := range []int{400_000, 4_000_000} {
			generated, byHand := family.make(nonzeros / 2)
			for i, build := range []builder{byHand, generated} {
				b.Run(fmt.Sprintf("%s/%d/%s", family.name, nonzeros, []string{"hand", "generated"}[i]), func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						if before != nil {
							b.StopTimer()
							before()
							b.StartTimer()
						}
						built(b, build)
					}
				})
			}
		}
	}
}
