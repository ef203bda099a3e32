package stale

import "github.com/fathom-mip/fathom/dsl"

//fathom:model
func Length(m *dsl.Model, _ int, x *float64) { *x = m.Float(0, 1) }
