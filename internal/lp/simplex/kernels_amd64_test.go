//go:build amd64 && !purego

package simplex

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/testing/lptest"
	"github.com/fathom-mip/fathom/model"
)

func TestAssemblyMatchesPortableKernels(t *testing.T) {
	if !vectorised {
		t.Skip("the processor lacks AVX2")
	}
	defer func() { vectorised = true }()
	problems := []*model.Problem{covering(101, 303, 25), covering(1000, 1501, 2)}
	for seed := range uint64(40) {
		problems = append(problems, lptest.Random(rand.New(rand.NewPCG(seed, 9)), 50+int(seed), 90+int(seed), 1))
	}
	for k, p := range problems {
		fast, portable := New(p, Options{}), New(p, Options{})
		vectorised = true
		fast.Solve()
		vectorised = false
		portable.Solve()
		if fast.Work() != portable.Work() || !slices.Equal(fast.X(), portable.X()) || !slices.Equal(fast.Duals(), portable.Duals()) {
			t.Errorf("problem %d: work %d and %d, objectives %v and %v", k, fast.Work(), portable.Work(), fast.Objective(), portable.Objective())
		}
	}
}
