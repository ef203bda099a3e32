package ldl

import (
	"math"

	"github.com/fathom-mip/fathom/internal/linalg/dense"
)

const (
	// pivotNoise is the size, relative to the terms that it is the sum of, below which a pivot is rounding error.
	pivotNoise = 1e-16
	// replacedPivot is the relative size that such a pivot is given.
	replacedPivot = 1e-14
	// The same for a Factor that is Cautious.
	cautiousNoise, cautiousPivot = 1e-14, 1e-6
	// stripRows is the number of rows of an update that are computed before they are scattered.
	stripRows = 4 * dense.StripHeight
)

// worker is one thread's workspace.
type worker struct {
	*Factor
	offset  []int             // of each row of the panel at hand, in its values
	size    [maxWidth]float64 // of the terms of each of its pivots
	at      []int
	packed  []float64
	strip   []float64 // zero between uses
	columns [maxWidth]int32
}

func newWorker(f *Factor) *worker {
	width, height := 0, 0
	for _, p := range f.panels {
		width, height = max(width, int(p.width)), max(height, int(p.height))
	}
	padded := dense.Tiles(width) * dense.TileWidth
	return &worker{
		Factor: f, offset: make([]int, len(f.D)), at: make([]int, height),
		packed: make([]float64, width*padded), strip: make([]float64, stripRows*padded),
	}
}

// load sets a panel to its columns of the matrix.
func (w *worker) load(p *panel) {
	width := int(p.width)
	values := w.values[p.values:][:width*int(p.height)]
	clear(values)
	for k, i := range w.rowsOf(p) {
		w.offset[i] = k * width
	}
	for k := range width {
		d := w.Diagonal[int(p.first)+k]
		values[k*width+k], w.size[k] = d, math.Abs(d)
		rows, below := w.Column(int(p.first) + k)
		for e, i := range rows {
			values[w.offset[i]+k] = below[e]
		}
	}
}

// apply subtracts from a panel what an earlier one contributes to it.
func (w *worker) apply(p *panel, u update) {
	source := &w.panels[u.source]
	rows, depth, count := w.rowsOf(source)[u.from:], int(source.width), int(u.count)
	a := w.values[source.values+int(u.from)*depth:][:len(rows)*depth]
	d, target := w.D[source.first:][:depth], w.values[p.values:]
	if count*depth*len(rows) < 100 || count <= 2 && depth <= 2 {
		w.applySmall(target, p.first, rows, count, a, d)
		return
	}
	// Columns that lie close together are spread out with zeros between them,
	// so that the kernel can write into the panel itself.
	columns, left := w.columns[:count], rows[0]-p.first
	tiles, spread := dense.Tiles(count), dense.Tiles(int(rows[count-1]-rows[0])+1)
	direct := p.width >= vectorWidth && (spread-tiles)*(depth+2) <= 2*count
	if direct {
		tiles = spread
	}
	packed := w.packed[:tiles*dense.TileWidth*depth]
	if count != tiles*dense.TileWidth {
		clear(packed)
	}
	for c, i := range rows[:count] {
		columns[c] = i - p.first
		place := c
		if direct {
			place = int(i - rows[0])
		}
		w.size[columns[c]] += pack(packed[place/dense.TileWidth*dense.TileWidth*depth+place%dense.TileWidth:], a[c*depth:], d)
	}
	product := dense.Product{A: a, Stride: depth, Depth: depth, B: packed, Tiles: tiles}
	if !direct {
		w.scatter(&product, target, rows, columns)
		return
	}
	at := w.at[:len(rows)]
	for k, i := range rows {
		at[k] = w.offset[i] + int(left)
	}
	done := 0
	for ; done+stripRows < count; done += stripRows { // rows that end at the diagonal
		product.A, product.Tiles = a[done*depth:], dense.Tiles(int(rows[done+stripRows-1]-rows[0])+1)
		product.SubtractFrom(target, at[done:done+stripRows])
	}
	product.A, product.Tiles = a[done*depth:], tiles
	product.SubtractFrom(target, at[done:])
}

// pack writes a row of L, times D, as a column of a tile. It returns the size
// of the terms that the row takes from its own pivot.
func pack(tile, row, d []float64) (size float64) {
	row = row[:len(d)]
	for k, l := range row {
		v := l * d[k]
		tile[k*dense.TileWidth] = v
		size += math.Abs(v * l)
	}
	return size
}

// scatter subtracts a product from the given rows and columns of a panel.
func (w *worker) scatter(product *dense.Product, target []float64, rows, columns []int32) {
	a, stride, at := product.A, product.Tiles*dense.TileWidth, w.at[:min(stripRows, len(rows))]
	for k := range at {
		at[k] = k * stride
	}
	for done := 0; done < len(rows); done += stripRows {
		some, reached := rows[done:min(done+stripRows, len(rows))], columns[:min(done+stripRows, len(columns))]
		product.A, product.Tiles = a[done*product.Stride:], dense.Tiles(len(reached))
		product.SubtractFrom(w.strip, at[:len(some)])
		for k, i := range some {
			to, from := target[w.offset[i]:], w.strip[k*stride:][:len(reached)]
			for c, j := range reached {
				to[j] += from[c]
			}
		}
		clear(w.strip[:len(some)*stride])
	}
}

// applySmall is apply for an update that is not worth packing.
func (w *worker) applySmall(target []float64, first int32, rows []int32, count int, a, d []float64) {
	offset, depth := w.offset, len(d)
	for c, j := range rows[:count] {
		column, rest, own := target[j-first:], rows[c:], a[c*depth:]
		switch depth {
		case 1:
			b, own := own[0]*d[0], own[:len(rest)]
			w.size[j-first] += math.Abs(b * own[0])
			for k, i := range rest {
				column[offset[i]] -= b * own[k]
			}
		case 2:
			b0, b1 := own[0]*d[0], own[1]*d[1]
			w.size[j-first] += math.Abs(b0*own[0]) + math.Abs(b1*own[1])
			for k, i := range rest {
				column[offset[i]] -= b0*own[2*k] + b1*own[2*k+1]
			}
		default:
			b := w.packed[:depth]
			for k := range b {
				b[k] = own[k] * d[k]
				w.size[j-first] += math.Abs(b[k] * own[k])
			}
			for k, i := range rest {
				sum := 0.0
				for e, l := range own[k*depth:][:len(b)] {
					sum += l * b[e]
				}
				column[offset[i]] -= sum
			}
		}
	}
}

// factorPanel turns a panel that has had all its updates into columns of L, a tile at a time.
func (w *worker) factorPanel(p *panel) {
	width, height, values := int(p.width), int(p.height), w.values[p.values:]
	if width == 1 {
		inverse := 1 / w.settlePivot(int(p.first), values[0], w.size[0])
		values[0] = 0
		for k := 1; k < height; k++ {
			values[k] *= inverse
		}
		return
	}
	for left := 0; left < width; left += dense.TileWidth {
		count := min(dense.TileWidth, width-left)
		if left > 0 {
			packed, at := w.packed[:left*dense.TileWidth], w.at[:height-left]
			clear(packed)
			for c := range count {
				w.size[left+c] += pack(packed[c:], values[(left+c)*width:], w.D[p.first:][:left])
			}
			for k := range at {
				at[k] = (left+k)*width + left
			}
			product := dense.Product{A: values[left*width:], Stride: width, Depth: left, B: packed, Tiles: 1}
			product.SubtractFrom(values, at)
		}
		var t dense.Triangle
		for c := range count {
			k := left + c
			row, size := values[k*width+left:(k+1)*width], w.size[k]
			for e := range c {
				l := row[e] * t.Inverse[e]
				t.Upper[e][c] = l
				for j := e + 1; j <= c; j++ {
					row[j] -= row[e] * t.Upper[e][j]
				}
				size += math.Abs(l * row[e])
				row[e] = l
			}
			t.Inverse[c] = 1 / w.settlePivot(int(p.first)+k, row[c], size)
			clear(row[c:])
		}
		if below := height - left - count; below > 0 {
			t.Divide(values[(left+count)*width+left:], below, width, count)
		}
	}
	if width >= vectorWidth {
		clear(values[width*height:][:dense.Padding])
	}
}

// settlePivot records a pivot, or a safe value in place of one that cannot be right.
func (w *worker) settlePivot(k int, d, size float64) float64 {
	sign := 1.0
	if w.Negative[k] {
		sign = -1
	}
	noise, replacement := pivotNoise, replacedPivot
	if w.Cautious {
		noise, replacement = cautiousNoise, cautiousPivot
	}
	if w.Replaced[k] = !(sign*d > noise*size); w.Replaced[k] {
		if d = sign * max(replacement*size, math.Abs(d)); d == 0 {
			d = sign
		}
	}
	w.D[k] = d
	return d
}
