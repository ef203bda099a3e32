package difftest

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// generator draws a case around a planted point, so that most are feasible.
type generator struct {
	*rand.Rand
	*Case
	point []float64
	bigMs []float64
}

// Small returns a case that Enumerate can settle.
func Small(seed uint64) *Case {
	g := newGenerator(seed, 1)
	g.bigMs = []float64{10, 100, 1e4, 1e6, 1e7, 1e9}
	switch g.IntN(10) {
	case 0:
		g.columns(0, 0, 1+g.IntN(6))
	case 1, 2:
		g.columns(4+g.IntN(11), 0, 0)
	case 3, 4:
		g.columns(g.IntN(5), 1+g.IntN(4), 0)
	case 5:
		g.packing(2+g.IntN(2), 2+g.IntN(2))
		return g.finish()
	default:
		g.columns(g.IntN(5), g.IntN(3), 1+g.IntN(4))
	}
	g.rows(1+g.IntN(7), 6)
	return g.finish()
}

// Medium returns a case that takes a search, and is too large to enumerate.
func Medium(seed uint64) *Case {
	g := newGenerator(seed, 2)
	g.bigMs = []float64{10, 30, 100, 1000}
	switch g.IntN(10) {
	case 0:
		g.columns(0, 0, 10+g.IntN(50))
	case 1, 2:
		g.columns(15+g.IntN(30), 0, 0)
	case 3:
		g.columns(g.IntN(10), 6+g.IntN(10), 0)
	case 4:
		g.packing(4+g.IntN(5), 3+g.IntN(2))
		return g.finish()
	case 5:
		g.network(4+g.IntN(5), 10+g.IntN(14))
		return g.finish()
	default:
		g.columns(5+g.IntN(20), g.IntN(8), 2+g.IntN(16))
	}
	g.rows(5+g.IntN(len(g.Cols)), 4+g.IntN(16))
	return g.finish()
}

// Large returns a bounded case that takes rounds of cuts, conflicts and restarts.
func Large(seed uint64) *Case {
	g := newGenerator(seed, 4)
	g.bigMs = []float64{30, 100, 1e3, 1e5}
	switch g.IntN(6) {
	case 0:
		g.packing(8+g.IntN(6), 4+g.IntN(3))
	case 1:
		g.network(8+g.IntN(6), 25+g.IntN(20))
	default:
		g.columns(25+g.IntN(35), pick(g, 0, 5, 15), pick(g, 0, 5, 20))
		for j := range g.Cols {
			col := &g.Cols[j]
			col.Cost, col.Lower, col.Upper = col.Cost-g.between(0, 20), max(col.Lower, -30), min(col.Upper, 30)
		}
		for range 2 + g.IntN(5) {
			g.knapsack(10 + g.IntN(20))
		}
		g.rows(10+g.IntN(40), 5+g.IntN(15))
	}
	return g.finish()
}

func newGenerator(seed, stream uint64) *generator {
	return &generator{Rand: rand.New(rand.NewPCG(seed, stream)), Case: &Case{CostScale: 1}}
}

func (g *generator) oneIn(n int) bool             { return g.IntN(n) == 0 }
func (g *generator) between(from, to int) float64 { return float64(from + g.IntN(to-from+1)) }
func (g *generator) sign() float64                { return float64(1 - 2*g.IntN(2)) }

func pick[T any](g *generator, from ...T) T { return from[g.IntN(len(from))] }

func (g *generator) column(kind model.Kind, cost, lower, upper, planted float64) int {
	g.point = append(g.point, planted)
	return g.addColumn(Column{Kind: kind, Cost: cost, Lower: lower, Upper: upper})
}

func (g *generator) columns(binaries, integers, continuous int) {
	spread, sparse, odd := pick(g, 1, 3, 9, 40), g.oneIn(4), g.oneIn(3)
	cost := func() float64 {
		if sparse && !g.oneIn(3) {
			return 0
		}
		return g.between(-spread, spread)
	}
	for range binaries {
		g.column(model.Integer, cost(), 0, 1, g.between(0, 1))
	}
	for k := range integers + continuous {
		lower := pick(g, 0, 0, 0, g.between(-5, 4))
		width := g.IntN(7)
		kind, upper, planted := model.Integer, lower+float64(width), lower+g.between(0, width)
		if k >= integers {
			kind = model.Continuous
			if g.oneIn(3) {
				upper = inf
			}
			if g.oneIn(6) {
				lower = -inf
			}
		}
		if odd && g.oneIn(4) {
			kind += model.SemiContinuous - model.Continuous
		}
		g.column(kind, cost(), lower, upper, planted)
	}
	for odd && len(g.Sets) < 2 && len(g.Cols) > 2 && g.oneIn(3) {
		set := model.OrderedSet{Order: 1 + g.IntN(2)}
		for k, j := range g.some(2+g.IntN(3), anyColumn) {
			set.Cols = append(set.Cols, int32(j))
			if col := &g.Cols[j]; k >= set.Order {
				col.Lower, col.Upper, g.point[j] = min(col.Lower, 0), max(col.Upper, 0), 0
			}
		}
		g.Sets = append(g.Sets, set)
	}
}

func anyColumn(Column) bool { return true }
func isBinary(c Column) bool {
	return c.Kind == model.Integer && c.Lower == 0 && c.Upper == 1
}

// some returns up to n different columns of the wanted sort.
func (g *generator) some(n int, wanted func(Column) bool) []int {
	cols := slices.DeleteFunc(g.Perm(len(g.Cols)), func(j int) bool { return !wanted(g.Cols[j]) })
	return cols[:min(n, len(cols))]
}

// rows adds rows of two or three sorts, as real models have few.
func (g *generator) rows(count, length int) {
	sorts := []func(int){g.general, g.general, g.knapsack, g.logical, g.gate, g.equation, g.parallel, g.indicator}
	chosen := []func(int){g.general, pick(g, sorts...), pick(g, sorts...), pick(g, sorts...)}[g.IntN(2):]
	for range count {
		pick(g, chosen...)(length)
	}
	if g.oneIn(4) && len(g.Cols) > 1 { // a column that copies another, or nearly
		pair := g.some(2, anyColumn)
		factor := pick(g, 1.0, 1, 1, -1, 2)
		if g.oneIn(2) {
			g.Cols[pair[1]].Cost = factor * g.Cols[pair[0]].Cost
		}
		for i := range g.Rows {
			row := &g.Rows[i]
			if math.Abs(row.Coefs[pair[0]]) > 1000 {
				continue
			}
			moved := (factor*row.Coefs[pair[0]] - row.Coefs[pair[1]]) * g.point[pair[1]]
			row.Coefs[pair[1]], row.Lower, row.Upper = factor*row.Coefs[pair[0]], row.Lower+moved, row.Upper+moved
		}
	}
}

// bound gives the last row bounds near its value at the planted point.
func (g *generator) bound(slack int, lower, upper bool) {
	row := &g.Rows[len(g.Rows)-1]
	activity := 0.0
	for j, a := range row.Coefs {
		activity += a * g.point[j]
	}
	if g.oneIn(4 + len(g.Cols)) {
		activity += g.between(-3, 3)
	}
	if lower {
		row.Lower = activity - g.between(0, slack)
	}
	if upper {
		row.Upper = activity + g.between(0, slack)
	}
}

func (g *generator) general(length int) {
	coefs, spread := g.addRow(-inf, inf), pick(g, 1, 3, 9)
	for _, j := range g.some(1+g.IntN(length), anyColumn) {
		coefs[j] = g.sign() * g.between(1, spread)
	}
	side := g.IntN(5)
	g.bound(g.IntN(spread+2), side%2 == 0, side > 0 && side != 2)
}

func (g *generator) knapsack(length int) {
	coefs, spread := g.addRow(-inf, inf), pick(g, 5, 20, 60)
	for _, j := range g.some(2*length, anyColumn) {
		if coefs[j] = g.between(1, spread); !g.Cols[j].Kind.Whole() {
			coefs[j] = g.between(-2, 2)
		}
	}
	cover := g.oneIn(3)
	g.bound(spread, cover, !cover)
}

// logical adds a packing, covering or partitioning row, or a clause.
func (g *generator) logical(int) {
	coefs, mixed := g.addRow(-inf, inf), g.oneIn(3)
	for _, j := range g.some(2+g.IntN(3), isBinary) {
		if coefs[j] = 1; mixed {
			coefs[j] = g.sign()
		}
	}
	side := g.IntN(5)
	g.bound(0, side%2 == 0, side > 0 && side != 2)
}

// gate adds a row that a binary switches off by a big-M.
func (g *generator) gate(int) {
	switches := g.some(1, isBinary)
	gated := g.some(1+g.IntN(2), func(c Column) bool { return !isBinary(c) })
	if len(switches) == 0 || len(gated) == 0 {
		g.logical(0)
		return
	}
	coefs, on := g.addRow(-inf, 0), switches[0]
	for _, j := range gated {
		coefs[j] = g.between(1, 3)
	}
	if g.oneIn(2) || g.point[on] == 0 {
		g.bound(1, false, true)
	}
	coefs[on] = -pick(g, g.bigMs...)
}

func (g *generator) equation(int) {
	coefs, factor := g.addRow(-inf, inf), pick(g, 1.0, 1, 2, 3)
	for _, j := range g.some(2+g.IntN(3), anyColumn) {
		coefs[j] = factor * g.sign() * pick(g, 1.0, 1, 1, 2, 3, 5)
	}
	g.bound(0, true, true)
}

// parallel adds a multiple of an earlier row, or a combination of two.
func (g *generator) parallel(length int) {
	if len(g.Rows) == 0 {
		g.general(length)
	}
	first, second := pick(g, g.Rows...), pick(g, g.Rows...)
	a, b := pick(g, 1.0, -1, 2), pick(g, 0.0, 0, 1)
	coefs := g.addRow(-inf, inf)
	for j := range coefs {
		if coefs[j] = a*first.Coefs[j] + b*second.Coefs[j]; math.Abs(coefs[j]) > 200 {
			coefs[j] = 0
		}
	}
	side := g.IntN(3)
	g.bound(g.IntN(3), side != 0, side != 1)
}

func (g *generator) indicator(length int) {
	g.general(length)
	if switches := g.some(1, isBinary); len(switches) > 0 {
		row := &g.Rows[len(g.Rows)-1]
		row.If, row.When = switches[0], g.oneIn(2)
		if (g.point[row.If] == 1) != row.When {
			shift := g.between(-6, 6)
			row.Lower, row.Upper = row.Lower+shift, row.Upper+shift
		}
	}
}

// packing is bin packing with conflicts, whose bins are all alike or nearly.
func (g *generator) packing(items, bins int) {
	sizes, used, in := make([]float64, items), make([]int, bins), make([][]int, items)
	for b := range used {
		used[b] = g.column(model.Integer, 10, 0, 1, 1)
	}
	if g.oneIn(4) {
		g.Cols[used[0]].Cost += g.sign()
	}
	for i := range in {
		sizes[i] = g.between(2, 9)
		cost := g.between(-3, 1)
		for range bins {
			in[i] = append(in[i], g.column(model.Integer, cost, 0, 1, 0))
		}
	}
	capacity, least := g.between(8, 20), pick(g, 1.0, 1, 0)
	for i := range in {
		coefs := g.addRow(least, 1)
		for _, j := range in[i] {
			coefs[j] = 1
		}
	}
	for b, bin := range used {
		coefs := g.addRow(-inf, 0)
		coefs[bin] = -capacity
		for i, size := range sizes {
			coefs[in[i][b]] = size
		}
	}
	for range g.IntN(items) {
		pair := g.Perm(items)
		for b := range bins {
			coefs := g.addRow(-inf, 1)
			coefs[in[pair[0]][b]], coefs[in[pair[1]][b]] = 1, 1
		}
	}
}

// network is a fixed-charge flow problem.
func (g *generator) network(nodes, arcs int) {
	for range nodes {
		g.addRow(0, 0)
	}
	for range arcs {
		ends, planted := g.Perm(nodes), g.between(0, 9)
		flow := g.column(pick(g, model.Continuous, model.Continuous, model.Integer), g.between(0, 5), 0, 50, planted)
		open := g.column(model.Integer, g.between(3, 40), 0, pick(g, 1.0, 1, 3), 1)
		for k, sign := range []float64{1, -1} {
			row := &g.Rows[ends[k]]
			row.Coefs[flow], row.Lower, row.Upper = sign, row.Lower+sign*planted, row.Upper+sign*planted
		}
		coefs := g.addRow(-inf, 0)
		coefs[flow], coefs[open] = 1, -pick(g, planted+g.between(1, 9), pick(g, g.bigMs...))
	}
}

func (g *generator) finish() *Case {
	if g.Maximize = g.oneIn(2); g.Maximize {
		for j := range g.Cols {
			g.Cols[j].Cost = 0 - g.Cols[j].Cost
		}
	}
	g.Offset, g.Ray = pick(g, 0, g.between(-50, 50)), g.oneIn(40)
	g.Shuffle(len(g.Rows), func(a, b int) { g.Rows[a], g.Rows[b] = g.Rows[b], g.Rows[a] })
	g.disguise()
	g.Run = g.run()
	return g.Case
}

func (g *generator) disguise() {
	rows, cols, hide, shift := g.oneIn(2), g.oneIn(3), g.oneIn(4), g.oneIn(8)
	unit := func(exponent int) float64 {
		if shift { // large values leave no room for rounding in the data
			return g.sign() * math.Exp2(g.between(-exponent, exponent))
		}
		return g.sign() * pick(g, 1, 0.1, 0.7, 1.0/3) * math.Pow(10, g.between(-exponent, exponent))
	}
	exponent := pick(g, 0, 2, 8)
	for i := range g.Rows {
		if rows {
			g.Rows[i].Scale = unit(exponent)
		}
	}
	if g.oneIn(4) {
		g.CostScale = math.Abs(unit(9))
	}
	exponent = pick(g, 0, 1, 2)
	for j := range g.Cols {
		col := &g.Cols[j]
		if cols {
			if col.Scale = g.sign(); !col.Kind.Whole() {
				col.Scale = unit(exponent)
			}
		}
		if hide && g.oneIn(3) {
			col.Hide = pick(g, InRow, Loose, Sheared, Sheared, Split)
		}
		large := slices.ContainsFunc(g.Rows, func(r Row) bool { return math.Abs(r.Coefs[j]) > 200 })
		if shift && col.Kind.Whole() && !large && g.oneIn(3) {
			col.Shift = g.sign() * pick(g, 7.0, 1000, 1e6, 1<<31, 1<<33)
		}
	}
}

// run switches off nothing, one part, all parts but one, or a random few.
func (g *generator) run() Run {
	r := Run{Seed: g.Uint64N(100), Threads: 1}
	parts := solver.PartNames()
	switch g.IntN(6) {
	case 0:
		r.Off = []string{pick(g, parts...)}
	case 1:
		r.Off = []string{"presolve"}
	case 2:
		keep := []string{pick(g, parts...), "cuts", "heuristics", pick(g, "presolve", "")}
		r.Off = slices.DeleteFunc(parts, func(part string) bool { return slices.Contains(keep, part) })
	case 3:
		r.Off = slices.DeleteFunc(parts, func(string) bool { return !g.oneIn(3) })
	}
	if g.oneIn(4) {
		r.Setting = pick(g, heur.Settings()...)
	}
	if g.oneIn(20) {
		r.Threads = 3
	}
	if g.oneIn(8) {
		r.Gap = pick(g, solver.DefaultGap, 0.02, 0.3)
	}
	if g.oneIn(12) {
		r.Lazy = 1 + g.IntN(4)
	}
	return r
}
