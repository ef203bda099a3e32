package refused

import "github.com/fathom-mip/fathom/dsl"

//fathom:model
func Area(m *dsl.Model, _ int, x *float64) {
	*x = m.Float(0, 1)
	m.Maximize(*x * *x)
}
