//go:build amd64 && !purego

package dense

import "github.com/fathom-mip/fathom/internal/linalg/simd"

// vectorised reports whether the processor can run the assembly kernels.
var vectorised = simd.Available()

//go:noescape
func subtractProductAVX(p *Product, c []float64, at []int)

func subtractProduct(p *Product, c []float64, at []int) {
	if vectorised {
		subtractProductAVX(p, c, at)
		return
	}
	subtractProductGo(p, c, at)
}

//go:noescape
func divideAVX(t *Triangle, a []float64, rows, stride int)

func divide(t *Triangle, a []float64, rows, stride int) {
	if vectorised {
		divideAVX(t, a, rows, stride)
		return
	}
	divideGo(t, a, rows, stride, TileWidth)
}

//go:noescape
func forwardAVX(p *Panel, x, own []float64)

func forward(p *Panel, x, own []float64) {
	if vectorised {
		forwardAVX(p, x, own)
		return
	}
	forwardGo(p, x)
}

//go:noescape
func backwardAVX(p *Panel, x, own []float64)

func backward(p *Panel, x, own []float64) {
	if vectorised {
		backwardAVX(p, x, own)
		return
	}
	backwardGo(p, x, own)
}
