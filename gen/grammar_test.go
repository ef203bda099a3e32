package gen_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// randomPrelude declares what random models share.
const randomPrelude = `package random

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/dsl"
)

type Data struct {
	N     int
	Table []int
	Grid  [][]int
	Flags []bool
	Price map[int]int
	Extremes
}

type Plan struct {
	I, J int
	On   []bool
}

var Example = Data{3, []int{2, -1, 3, 0}, [][]int{{1, 4}, {-2, 0, 3}, {2, 2}}, []bool{true, false, true}, map[int]int{-1: 2, 2: -3}, Extremes{}}

type pair struct {
	n  int
	on bool
}

func (p *pair) add(v int) { p.n += v }

func (p pair) value() int {
	if p.on {
		return p.n
	}
	return -1
}

func each[T any](items []T, visit func(T) bool) {
	for _, item := range items {
		if !visit(item) {
			return
		}
	}
}

var _, _ = math.Abs, slices.Max[[]int]
`

// grammar writes random model functions. In its templates <I> is an integer,
// <B> a bool, <L> an integer that can be assigned, <K> a small constant, <S> a
// block, and <s> an integer that stays small however often it is computed.
type grammar struct {
	*rand.Rand
	depth   int      // of expressions, and of the statements of the model itself
	loops   []string // the labels around, innermost last
	indices []string
	returns string // the template of what a return returns
	names   int
	nested  bool // within the closures, which may not call each other
	widened bool // see extremeHoles
}

var placeholder = regexp.MustCompile(`<[IBLKSsHDUPQNMC]>`)

func (g *grammar) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g *grammar) expand(template string, depth int) string {
	return placeholder.ReplaceAllStringFunc(template, func(hole string) string {
		switch hole {
		case "<I>":
			return g.integer(depth - 1)
		case "<B>":
			return g.boolean(depth - 1)
		case "<L>":
			return g.pick("a", "c", "*p", "s[0]", "s[2]", "t[1]", "u.n", "q.n", "w[1]", "w[2]", "v[1]", "s[x.J]", "v[x.J%2]")
		case "<K>":
			return fmt.Sprint("(", g.IntN(7)-3, ")")
		case "<s>":
			return g.pick("x.I", "x.J", "d.Table[x.J]", "(x.I - x.J)", "int(dsl.Num(x.On[1]))", "d.N")
		case "<S>":
			return g.block(depth - 1)
		}
		return g.extreme(hole, depth-1)
	})
}

func (g *grammar) integer(depth int) string {
	if depth <= 0 || g.IntN(4) == 0 {
		return g.expand(g.pick(append([]string{"<L>", "<L>", "<L>", "<s>", "<s>", "<K>", "u.value()"}, g.indices...)...), 0)
	}
	if g.widened && g.IntN(3) == 0 {
		return "(" + g.expand(g.pick(extremeIntegers...), depth+1) + ")"
	}
	return g.expand(g.pick("(<I> + <I>)", "(<I> - <I>)", "(<K> * <I>)", "(-<s>)", "(<s> * <s>)", "(<I> / 2)", "(<I> % 3)", "(<I> / -3)",
		"min(<I>, <I>)", "max(<I>, <I>, <K>)", "int(math.Abs(float64(<I>)))", "(int(dsl.Num(<B>)) * <I>)", "d.Table[x.I+1]", "d.Table[max(0, min(3, <I>))]",
		"d.Grid[x.J][max(0, <s>)%2]", "d.Price[<I>]", "slices.Max(s)", "len(w)", "pair{<I>, <B>}.value()"), depth)
}

func (g *grammar) boolean(depth int) string {
	if g.widened && depth >= 0 && g.IntN(2) == 0 {
		return g.expand(g.pick(extremeBooleans...), depth+1)
	}
	if depth <= 0 || g.IntN(4) == 0 {
		return g.expand(g.pick("x.On[0]", "x.On[1]", "x.On[2]", "f", "u.on", "x.On[x.J]", "d.Flags[x.J]", "(d.N > 2)", "(d.N > 3)", "(<s> > 0)"), 0)
	}
	return g.expand(g.pick("(<I> < <I>)", "(<I> <= <I>)", "(<I> == <I>)", "(<I> != <I>)", "(<I> >= <K>)", "(float64(<I>)/2 > float64(<I>))",
		"(!<B>)", "(<B> && <B>)", "(<B> || <B>)", "(<B> == <B>)", "(<B> != <B>)", "slices.Contains(t, <s>)", "(x.I >= 0 && d.Flags[x.I])"), depth)
}

func (g *grammar) block(depth int) string {
	var out []string
	for range 1 + g.IntN(2) {
		out = append(out, g.statement(depth))
	}
	return "{\n" + strings.Join(out, "\n") + "\n}"
}

func (g *grammar) statement(depth int) string {
	g.names++
	switch kind := g.IntN(20); {
	case kind < 3:
		return g.jump()
	case g.widened && (depth <= 0 || kind < 9) && g.IntN(4) > 0:
		return g.expand(g.pick(extremeStatements...), g.depth)
	case depth <= 0 || kind < 9:
		simple := []string{"<L> = <I>", "<L> += <I>", "<L> -= <I>", "<L>++", "<L>, <L> = <I>, <I>", "f = <B>", "u.on = <B>", "u = pair{<I>, <B>}",
			"*q, u = u, *q", "q.add(<I>)", "v = [2]int{v[1], <I>}", "a = a + <I>", fmt.Sprintf(`m.Require("r", <B> || <B>, %d)`, g.names)}
		if g.IntN(12) == 0 {
			simple = []string{"{\nleast := math.MaxInt\nif <B> {\nleast = <I>\n}\nif n := (<I>); <B> && n < least {\nleast = n\n}\n<L> = min(least, <I>)\n}"}
		} else if !g.nested {
			simple = append(simple, "named(<I>)", "stored[0](<I>)", "{\nr := result(<I>)\n<L> = r\n}")
		}
		if g.IntN(100) == 0 && !g.widened {
			simple = []string{"s = append(s, <I>)", "p = &c", "a = m.Int(0, 1)", "for range (<I>) {\n}", "t = s[:2]"} // mostly to be refused
		}
		return g.expand(g.pick(simple...), g.depth)
	case kind < 15:
		return g.expand(g.pick("if <B> <S>", "if <B> <S> else <S>", "if <B> <S> else if <B> <S> else <S>",
			"switch <s> {\ncase 0, 2:\n<S>\nfallthrough\ncase 1:\n<S>\ndefault:\n<S>\n}", "switch {\ncase <B>:\n<S>\ncase <B>:\n<S>\n}"), depth)
	case kind < 16:
		outer := *g
		g.loops, g.returns, g.indices = nil, "<B>", append(slices.Clip(g.indices), "e")
		defer func() { g.loops, g.returns, g.indices = outer.loops, outer.returns, outer.indices }()
		return g.expand("each(t, func(e int) bool {\n<S>\nreturn <B>\n})", depth)
	}
	label, index := fmt.Sprint("l", g.names), fmt.Sprint("i", g.names)
	header := fmt.Sprintf(g.pick("%s := range 2", "%s := 0; %[1]s < 2; %[1]s++", "_, %s := range t", "%s := range slices.Values(t)", "_, %s := range d.Table[:2]"), index)
	g.loops, g.indices = append(g.loops, label), append(g.indices, index)
	body := g.block(depth - 1)
	g.loops, g.indices = g.loops[:len(g.loops)-1], g.indices[:len(g.indices)-1]
	loop := fmt.Sprintf("for %s {\n_ = %s\n%s\n}", header, index, body)
	if strings.Contains(body, " "+label+"\n") {
		return label + ":\n" + loop
	}
	return loop
}

func (g *grammar) jump() string {
	jumps := []string{"return " + g.returns}
	for _, label := range g.loops {
		jumps = append(jumps, "break", "continue", "break "+label, "continue "+label)
	}
	return g.expand("if <B> {\n"+g.pick(jumps...)+"\n}", g.depth-1)
}

// model returns the source of a model function with the given name.
func (g *grammar) model(name string) string {
	g.nested, g.indices, g.returns = true, []string{"k"}, ""
	closures := g.expand("named := func(k int) <S>\nstored := []func(int){func(k int) <S>}\n", 1)
	g.returns = "<I>"
	closures += g.expand("result := func(k int) int {\n<S>\nreturn <I>\n}\n", g.depth-1)
	g.nested, g.indices, g.returns = false, nil, ""
	return fmt.Sprintf(`
//fathom:model
func %s(m *dsl.Model, d Data, x *Plan) {
x.I, x.J, x.On = m.Int(-2, 2), m.Int(0, 2), m.Bools(3)
a, c, f := %s
s, v, w, u := []int{1, 0, %s}, [2]int{}, map[int]int{1: 1}, pair{n: 2}
t, p, q := s[1:], %s, %s
%snamed(1)
_, _, _, _, _, _ = result(0), stored, f, t, p, q
func() %s()
m.%s(%s)
}
`, name, g.expand("<s>, <K>, x.On[0]", 0), g.expand("<s>", 0), g.pick("&a", "&s[1]", "&u.n", "&v[0]", "new(int)"), g.pick("&u", "&pair{}"),
		closures, g.expand("{\n<S>\n<S>\n}", g.depth), g.pick("Minimize", "Maximize"),
		g.expand("float64(a+<K>*c+<K>*s[0]+s[1]-s[2]+<K>*u.n+q.n+v[0]-v[1]+w[1]+w[2]+<K>*x.I)+dsl.Num(f)/2-dsl.Num(u.on)/4", 0))
}
