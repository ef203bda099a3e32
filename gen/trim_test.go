package gen_test

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/fathom-mip/fathom/gen/load"
)

// typedAPI matches the declarations through which callers use a random model.
var typedAPI = regexp.MustCompile(`(?ms)^(func (Solve|Build|Check|Soften|Relax|read|relax|\(\w+ \*?)[MP]\w*|type M\d+(Re|Ru)\w+ )[^\n]*[^}]\n.*?^}\n`)

// addLeanOracle is addOracle for random models. It calls the runtime itself, and
// takes their typed functions out of the generated code, which then compiles sooner.
func (a app) addLeanOracle(draws int, names []string, seed uint64) {
	a.write("random/fathom_gen.go", typedAPI.ReplaceAllString(a.read("random/fathom_gen.go"), ""))
	var list strings.Builder
	for _, name := range names {
		fmt.Fprintf(&list, "{%s, compiled%[1]s},\n", name)
	}
	a.write("random/oracle_test.go", fmt.Sprintf(`package random

import (
	"fmt"
	"testing"

	"example.com/app/oracle"
	"%s/dsl"
	"%[1]s/model"
	"%[1]s/model/genrt"
	"%[1]s/solver"
)

var models = []struct {
	plain    func(*dsl.Model, Data, *Plan)
	compiled func() genrt.Model[Data, Plan, planSums]
}{
%s}

func TestAgree(t *testing.T) {
	for i, each := range models {
		m, with := each.compiled(), func() genrt.Solver { return fathomSolver(new(*solver.Result), solver.WithGap(0)) }
		for k := range %d {
			seed := uint64(%d<<32 + i<<8 + k)
			oracle.Agree(t, fmt.Sprint(m.Name, " on data ", seed), drawData(seed), each.plain, func(d Data) (Plan, float64, error) {
				out, err := m.Solve(t.Context(), d, nil, nil, with())
				if err != nil {
					return Plan{}, 0, err
				}
				return out.Plan, out.Objective, nil
			}, func(d Data) (*model.Problem, error) { return m.Problem(t.Context(), d) },
				func(d Data, plan Plan) error { return m.Check(t.Context(), d, plan, with()) })
		}
	}
}
`, load.Module, list.String(), draws, seed))
}
