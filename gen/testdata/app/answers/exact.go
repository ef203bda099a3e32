package answers

import (
	"time"

	"github.com/fathom-mip/fathom/dsl"
)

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

// TangentsAndAGap also has a lazy requirement that needs a new column, and moves the optimum to 0.4.
//
//fathom:model
func TangentsAndAGap(m *dsl.Model, scale float64, x *Parabola) {
	Tangents(m, scale, x)
	m.Lazy(func() {
		m.Require("gap", x.At <= 0.2 || x.At >= 0.4)
	})
}

type Rule interface {
	Apply(m *dsl.Model, at time.Time)
}

type NotBefore struct{ time.Time }

func (r NotBefore) Apply(m *dsl.Model, at time.Time) { notBefore(m, "opening", at, r.Time) }

func notBefore(m *dsl.Model, name string, at, limit time.Time) { m.Require(name, !at.Before(limit)) }

type Day struct {
	Midnight time.Time
	Rules    []Rule
}

type Visit struct{ At time.Time }

//fathom:model
func Earliest(m *dsl.Model, d Day, x *Visit) {
	x.At = d.Midnight.Add(time.Duration(m.Int(0, 95)) * 15 * time.Minute)
	for _, r := range d.Rules {
		r.Apply(m, x.At) // line: apply
	}
	m.Minimize(x.At.Sub(d.Midnight).Hours())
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
