package answers

import "github.com/fathom-mip/fathom/dsl"

type Parabola struct{ At, Square float64 }

// Tangents has its optimum at 0.35, where the objective is -0.1225·scale².
//
//fathom:model
func Tangents(m *dsl.Model, scale float64, x *Parabola) {
	x.At, x.Square = m.Float(0, 1), m.Float(0, 1e9)
	v := scale * x.At
	m.Lazy(func() {
		at := dsl.Current(v)
		m.Require("tangent", x.Square >= 2*at*v-at*at)
	})
	m.Minimize(x.Square - 0.7*scale*v)
}

//fathom:model
func Nanoseconds(m *dsl.Model, from int, x *int) {
	*x = m.Int(from, from+5) // line: nanoseconds
}

//fathom:model
func Forbidden(m *dsl.Model, price int, x *int) {
	*x = m.Int(0, 1000)
	m.Minimize(float64(price * *x)) // line: forbidden
}
