// Package dense holds the dense kernels of a supernodal factorisation.
//
// They work on panels: blocks of columns that are stored row by row. The
// assembly versions use fused multiply-adds, so their last bits may differ
// from those of the portable versions.
package dense

const (
	// TileWidth is the number of columns in a tile of a packed matrix. A tile
	// of depth k is k rows of TileWidth values, and tiles follow each other.
	TileWidth = 8
	// StripHeight is the number of rows that the assembly kernel handles at once.
	StripHeight = 6
	// Padding is the room that must follow a panel, since kernels run in whole vectors.
	Padding = TileWidth
)

// Tiles returns the number of tiles that hold so many columns.
func Tiles(columns int) int { return (columns + TileWidth - 1) / TileWidth }

// Product is A·B, for A stored row by row and B packed in tiles.
type Product struct {
	A      []float64
	Stride int // from one row of A to the next
	Depth  int // columns of A and rows of B; at least 1
	B      []float64
	Tiles  int // at least 1
}

// SubtractFrom subtracts row i of the product from the values from c[at[i]] on.
// The places in at must rise.
func (p *Product) SubtractFrom(c []float64, at []int) {
	if len(at) == 0 {
		return
	}
	_, _, _ = p.A[(len(at)-1)*p.Stride+p.Depth-1], p.B[p.Tiles*p.Depth*TileWidth-1], c[at[len(at)-1]+p.Tiles*TileWidth-1]
	subtractProduct(p, c, at)
}

func subtractProductGo(p *Product, c []float64, at []int) {
	for i, place := range at {
		a := p.A[i*p.Stride:][:p.Depth]
		for t := range p.Tiles {
			b := p.B[t*p.Depth*TileWidth:]
			var s0, s1, s2, s3, s4, s5, s6, s7 float64
			for k, v := range a {
				r := (*[TileWidth]float64)(b[k*TileWidth:])
				s0, s1, s2, s3 = s0+v*r[0], s1+v*r[1], s2+v*r[2], s3+v*r[3]
				s4, s5, s6, s7 = s4+v*r[4], s5+v*r[5], s6+v*r[6], s7+v*r[7]
			}
			r := (*[TileWidth]float64)(c[place+t*TileWidth:])
			r[0], r[1], r[2], r[3] = r[0]-s0, r[1]-s1, r[2]-s2, r[3]-s3
			r[4], r[5], r[6], r[7] = r[4]-s4, r[5]-s5, r[6]-s6, r[7]-s7
		}
	}
}

// Triangle is a block of LDLᵀ on the diagonal, as wide as a tile.
type Triangle struct {
	// Upper is Lᵀ without its diagonal.
	Upper [TileWidth][TileWidth]float64
	// Inverse holds the reciprocals of D.
	Inverse [TileWidth]float64
}

// Divide multiplies the first width values of each of some rows of a by L⁻ᵀD⁻¹.
func (t *Triangle) Divide(a []float64, rows, stride, width int) {
	if rows > 0 && width == TileWidth {
		_ = a[(rows-1)*stride+width-1]
		divide(t, a, rows, stride)
		return
	}
	divideGo(t, a, rows, stride, width)
}

func divideGo(t *Triangle, a []float64, rows, stride, width int) {
	for i := range rows {
		row := a[i*stride:][:width]
		for k, v := range row {
			upper := t.Upper[k][:width]
			for j := k + 1; j < len(row); j++ {
				row[j] -= v * upper[j]
			}
			row[k] = v * t.Inverse[k]
		}
	}
}

// Panel is some neighbouring columns of a unit lower triangular matrix L. The
// values on and above the diagonal are zero, and Padding follows the last row.
type Panel struct {
	Values []float64
	// Rows names the rows; the first Width of them are the panel's own columns.
	Rows  []int32
	Width int
}

// Forward takes the panel's steps in solving Lx = b in place. The scratch space
// must be longer than the panel's width by Padding.
func (p *Panel) Forward(x, scratch []float64) {
	scratch = scratch[:p.Width+Padding]
	clear(scratch)
	_, _ = p.Values[len(p.Rows)*p.Width+Padding-1], x[p.Rows[len(p.Rows)-1]]
	forward(p, x, scratch)
}

func forwardGo(p *Panel, x []float64) {
	own := x[p.Rows[0]:][:p.Width]
	for i, row := range p.Rows {
		sum := 0.0
		for k, v := range p.Values[i*p.Width:][:min(i, p.Width)] {
			sum += v * own[k]
		}
		x[row] -= sum
	}
}

// Backward takes the panel's steps in solving Lᵀx = b in place, with scratch space as for Forward.
func (p *Panel) Backward(x, scratch []float64) {
	own := x[p.Rows[0]:][:p.Width]
	copy(scratch, own)
	clear(scratch[p.Width : p.Width+Padding])
	_, _ = p.Values[len(p.Rows)*p.Width+Padding-1], x[p.Rows[len(p.Rows)-1]]
	backward(p, x, scratch)
	copy(own, scratch)
}

func backwardGo(p *Panel, x, own []float64) {
	for i := len(p.Rows) - 1; i > 0; i-- {
		factor := x[p.Rows[i]]
		if i < p.Width {
			factor = own[i]
		}
		for k, v := range p.Values[i*p.Width:][:min(i, p.Width)] {
			own[k] -= v * factor
		}
	}
}
