package answers_test

import (
	"testing"

	"example.com/app/answers"
	"github.com/fathom-mip/fathom/dsl"
)

//fathom:model
func Wrapped(m *dsl.Model, most int, x *struct{ N int }) {
	answers.Hidden(m, most, x)
	m.Require("thirds", x.N%3 == 0)
}

func TestModelInAnExternalTest(t *testing.T) {
	if res, err := SolveWrapped(t.Context(), 17); err != nil || res.Plan.N != 12 {
		t.Errorf("result %+v, error %v", res, err)
	}
}
