package genrt

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// picked is a number that decisions choose from data, or that a few operations
// make of such numbers. It has finitely many values, exactly those that Go
// computes, so a comparison of two needs no tolerance.
type picked struct {
	sum   model.Sum
	value float64   // if it has no parts
	parts []*picked // that cases choose from, or the operands of apply

	cases    []model.Cond
	complete bool              // or else the last part stands for no case
	decide   func() model.Cond // makes the one case of two parts, when it is first needed
	apply    func(a, b float64) float64

	coarse bool // sum is unfit for a row: a float32 was rounded, or some values are crowded
	visit  int
}

// maxCombinations bounds the values that an operation on picked numbers may have.
const maxCombinations = 1 << 12

// crowded is the relative distance below which the difference of two values is noise to the solver.
const crowded = 1e-9

// TrackPicks has the Builder remember how numbers are picked from data, for Compare and Apply.
func (b *Builder) TrackPicks() { b.picked, b.tracker = map[model.Sum]*picked{}, b }

// pickedOf returns how s is picked, or nil if it is not.
func (b *Builder) pickedOf(s model.Sum) *picked {
	if k, ok := s.Constant(); ok {
		return &picked{sum: s, value: k}
	}
	return b.picked[s]
}

// remember notes that s is p made of the parts, if those are picked, and returns s.
func (b *Builder) remember(s model.Sum, p picked, parts ...model.Sum) model.Sum {
	if b.picked == nil {
		return s
	}
	if _, constant := s.Constant(); constant || p.apply == nil && slices.Contains(parts, s) {
		return s
	}
	known := p
	for _, part := range parts {
		each := b.pickedOf(part)
		if each == nil {
			return s
		}
		known.parts, known.coarse = append(known.parts, each), known.coarse || each.coarse
	}
	// Rounding can give other values the same sum, which must then differ in its last digit.
	for other := b.picked[s]; other != nil; other = b.picked[s] {
		if slices.Equal(b.valuesOf(other), b.valuesOf(&known)) {
			return s
		}
		k, _ := s.Constant()
		if !(math.Abs(k) < math.MaxFloat64) {
			delete(b.picked, s)
			return s
		}
		s = s.Plus(max(math.Abs(k)*0x1p-52, 0x1p-60))
	}
	known.sum, b.picked[s] = s, &known
	return s
}

// valuesOf returns the values of p in rising order, or nil if there are too many to list.
// It notes in p whether any are crowded.
func (b *Builder) valuesOf(p *picked) []float64 {
	var values []float64
	var computed []*picked
	root := p
	b.visits++
	for stack := []*picked{p}; len(stack) > 0; {
		p, stack = stack[len(stack)-1], stack[:len(stack)-1]
		switch seen := p.visit == b.visits; {
		case seen:
		case p.apply != nil:
			computed = append(computed, p)
		case p.parts == nil:
			values = append(values, p.value)
		default:
			stack = append(stack, p.parts...)
		}
		p.visit = b.visits
	}
	for _, p := range computed {
		left, right := b.valuesOf(p.parts[0]), b.valuesOf(p.parts[1])
		if root.coarse = root.coarse || p.parts[0].coarse || p.parts[1].coarse; left == nil || right == nil || min(len(left), len(right)) > 1 && len(left)*len(right) > maxCombinations {
			return nil
		}
		for _, l := range left {
			for _, r := range right {
				values = append(values, p.apply(l, r))
			}
		}
	}
	slices.Sort(values)
	values = slices.Compact(values)
	for k := 1; k < len(values); k++ {
		root.coarse = root.coarse || values[k]-values[k-1] < crowded*max(1, math.Abs(values[k]))
	}
	return values
}

// fold returns the sum that is f of the value of p.
func (b *Builder) fold(p *picked, f func(float64) model.Sum) model.Sum {
	done, byValue := map[*picked]model.Sum{}, map[float64]model.Sum{}
	leaf := func(v float64) model.Sum {
		s, ok := byValue[v]
		if !ok {
			s = f(v)
			byValue[v] = s
		}
		return s
	}
	var visit func(p *picked) model.Sum
	visit = func(p *picked) model.Sum {
		s, ok := done[p]
		switch {
		case ok:
			return s
		case p.parts == nil:
			return leaf(p.value)
		case p.apply != nil:
			s = b.fold(p.parts[0], func(l float64) model.Sum {
				return b.fold(p.parts[1], func(r float64) model.Sum { return leaf(p.apply(l, r)) })
			})
		default:
			var sums []model.Sum
			for _, part := range p.parts {
				sums = append(sums, visit(part))
			}
			s = b.among(p, sums)
		}
		done[p] = s
		return s
	}
	return visit(p)
}

// among returns the sum, of one for each part of p, that its cases choose.
func (b *Builder) among(p *picked, sums []model.Sum) model.Sum {
	otherwise := sums[len(sums)-1]
	if !slices.ContainsFunc(sums, func(s model.Sum) bool { return s != otherwise }) {
		return otherwise
	}
	if p.cases == nil {
		p.cases = []model.Cond{p.decide()}
	}
	switch {
	case p.complete:
		return b.Select(p.cases, sums)
	case len(p.cases) == 1:
		return b.Builder.If(p.cases[0], sums[0], otherwise)
	}
	for k := range p.cases {
		sums[k] = b.Sub(sums[k], otherwise)
	}
	return b.Add(otherwise, b.Select(p.cases, sums[:len(p.cases)]))
}

// Max is the builtin max.
func (b Builder) Max(sums ...model.Sum) model.Sum {
	return b.tracker.extreme(b.Builder.Max(sums...), ">=", sums)
}

// Min is the builtin min.
func (b Builder) Min(sums ...model.Sum) model.Sum {
	return b.tracker.extreme(b.Builder.Min(sums...), "<=", sums)
}

// extreme remembers that s is the one among sums that bears the relation to all the others.
func (b *Builder) extreme(s model.Sum, operator string, sums []model.Sum) model.Sum {
	if b == nil || len(sums) < 2 || slices.Contains(sums, s) {
		return s
	}
	first, rest := sums[0], sums[1]
	if len(sums) > 2 && operator == ">=" {
		rest = b.Max(sums[1:]...)
	} else if len(sums) > 2 {
		rest = b.Min(sums[1:]...)
	}
	return b.remember(s, picked{decide: func() model.Cond { return b.Compare("", first, operator, rest) }}, first, rest)
}

// Abs is math.Abs.
func (b Builder) Abs(s model.Sum) model.Sum {
	if b.tracker == nil {
		return b.Builder.Abs(s)
	}
	return b.tracker.remember(b.Builder.Abs(s), picked{apply: func(v, _ float64) float64 { return math.Abs(v) }}, s, model.Sum{})
}

// Apply returns l + r, l - r, l * r or l / r for picked numbers of type T.
func Apply[T ~float32 | ~float64](b *Builder, source string, l model.Sum, operator string, r model.Sum) model.Sum {
	left, flat := l.Constant()
	right, fixed := r.Constant()
	var s model.Sum
	p := picked{coarse: float64(T(1)/3) != 1.0/3}
	switch operator {
	case "+":
		s, p.apply = b.Add(l, r), func(x, y float64) float64 { return float64(T(x) + T(y)) }
	case "-":
		s, p.apply = b.Sub(l, r), func(x, y float64) float64 { return float64(T(x) - T(y)) }
	case "/":
		s, p.apply = l.Over(right), func(x, y float64) float64 { return float64(T(x) / T(y)) }
	default:
		switch p.apply = func(x, y float64) float64 { return float64(T(x) * T(y)) }; {
		case fixed:
			s = Times(b, source, l, right)
		case flat:
			s = Times(b, source, r, left)
		default:
			s = b.Mul(source, l, r)
		}
	}
	if flat && fixed {
		return model.Const(p.apply(left, right))
	}
	return b.remember(s, p, l, r)
}

// Compare returns the condition that l and r, which are picked from data,
// compare as the operator says in Go. If they have too many values to list, the
// comparisons of that source have the tolerance after all.
func (b *Builder) Compare(source string, l model.Sum, operator string, r model.Sum) model.Cond {
	p, q := b.pickedOf(l), b.pickedOf(r)
	var left, right []float64
	if p != nil && q != nil {
		left, right = b.valuesOf(p), b.valuesOf(q)
	}
	switch {
	case left == nil || right == nil:
		b.trace.tolerate(source)
	case math.IsNaN(left[0]) || math.IsNaN(right[0]): // the error names the requirement that it reaches
	case p.coarse || q.coarse || !apart(left, right):
		return b.compareByRank(p, operator, q, left, right, cmp.Compare[float64])
	}
	return b.relate(l, operator, r)
}

func (b *Builder) relate(l model.Sum, operator string, r model.Sum) model.Cond {
	switch operator {
	case "<=":
		return b.LE(l, r)
	case ">=":
		return b.GE(l, r)
	case "<":
		return b.LT(l, r)
	case ">":
		return b.GT(l, r)
	case "==":
		return b.EQ(l, r)
	}
	return b.NE(l, r)
}

// apart reports whether any value on the left equals any on the right or is so
// far from it that an ordinary comparison cannot err. Both are in rising order.
func apart(left, right []float64) bool {
	size := 0.0
	for _, v := range slices.Concat(left, right) {
		if v = math.Abs(v); v < large {
			size = max(size, v)
		}
	}
	for _, v := range left {
		k, found := slices.BinarySearch(right, v)
		neighbours := right[max(k-1, 0):min(k+2, len(right))]
		for _, w := range neighbours {
			if (!found || w != v) && math.Abs(v-w) <= 2*model.Margin+1e-6*max(size, min(math.Abs(v), math.Abs(w))) {
				return false
			}
		}
	}
	return true
}

// compareByRank compares the places of the values of p and q in their common order.
func (b *Builder) compareByRank(p *picked, operator string, q *picked, left, right []float64, order func(x, y float64) int) model.Cond {
	if len(left) == 1 || len(right) == 1 {
		open, test := p, func(v float64) int { return order(v, right[0]) }
		if len(right) > 1 {
			open, test = q, func(v float64) int { return order(left[0], v) }
		}
		return b.IsOne(b.fold(open, func(v float64) model.Sum { return b.Num(model.Truth(holds(test(v), operator, 0))) }))
	}
	all := slices.Concat(left, right)
	slices.SortFunc(all, order)
	all = slices.Compact(all)
	rank := func(v float64) model.Sum {
		k, _ := slices.BinarySearchFunc(all, v, order)
		return model.Const(float64(k))
	}
	return b.relate(b.fold(p, rank), operator, b.fold(q, rank))
}

// holds is Go's comparison.
func holds[T Number](a T, operator string, b T) bool {
	switch operator {
	case "<=":
		return a <= b
	case ">=":
		return a >= b
	case "<":
		return a < b
	case ">":
		return a > b
	case "==":
		return a == b
	}
	return a != b
}

func (t *trace) tolerate(source string) {
	if t == nil {
		return
	}
	if t.tolerant == nil {
		t.tolerant = map[string]bool{}
	}
	t.tolerant[source] = true
}

// Compare is Builder.Compare.
func Compare[T Number](r *Replay, source string, a T, operator string, b T) bool {
	if !r.trace.tolerant[source] {
		return holds(a, operator, b)
	}
	sign := cmp.Compare(a, b)
	if Equal(a, b) {
		sign = 0
	}
	return holds(sign, operator, 0)
}

// MeetsExactly is Meets for Compare.
func MeetsExactly[T Number](r *Replay, source string, a T, operator string, b T) bool {
	met := Compare(r, source, a, operator, b)
	if !met {
		r.shortfall = math.Abs(float64(a) - float64(b))
	}
	return met
}
