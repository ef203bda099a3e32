package qp

import (
	"github.com/fathom-mip/fathom/internal/linalg/psd"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// NotConvex is psd.Refute: nil, or a few columns among which xᵀQx can be negative.
func NotConvex(q *model.Matrix, meter *work.Meter) []int32 {
	return psd.Refute((*psd.Matrix)(q), meter)
}

func convexified(q *model.Matrix, meter *work.Meter) *model.Matrix {
	return (*model.Matrix)(psd.Mended((*psd.Matrix)(q), meter))
}
