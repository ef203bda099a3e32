//go:build !amd64 || purego

package dense

func subtractProduct(p *Product, c []float64, at []int) { subtractProductGo(p, c, at) }
func divide(t *Triangle, a []float64, rows, stride int) { divideGo(t, a, rows, stride, TileWidth) }
func forward(p *Panel, x, _ []float64)                  { forwardGo(p, x) }
func backward(p *Panel, x, own []float64)               { backwardGo(p, x, own) }
