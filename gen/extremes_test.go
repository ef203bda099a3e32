package gen_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// extremePrelude declares the data that only widened models read, and draws it.
const extremePrelude = `
type Tier struct {
	Up  float64
	Cap int
}

type Extremes struct {
	None   int // a number that stands for no limit
	Caps   []int
	Ids    []int64
	ByID   map[int64]int
	Hashes []uint64
	Ups    []float64
	Far    float64
	Narrow []float32
	Tiers  []Tier
	Rates  map[int]float64
	Fine   []float64 // multiples of 0.00005
}

var (
	noLimit = math.MaxInt
	limits  = struct{ least, most int }{math.MinInt, math.MaxInt - 1}
)

type best struct {
	cap int
	up  float64
}

func drawData(seed uint64) Data {
	r := rand.New(rand.NewPCG(seed, 0))
	d := Example
	d.None = []int{math.MaxInt, math.MaxInt, math.MaxInt / 2, math.MaxInt32, 1e18, 1e15, 1e12, 1 << 53, 1e9}[r.IntN(9)]
	d.Far = []float64{math.MaxFloat64, math.Inf(1), 1e30, 1e18, 1e12}[r.IntN(5)]
	id := []int64{1790000000000000000, 1 << 53, -1 << 60, 1790000000000, 1790000000, 50000000}[r.IntN(6)]
	apart := []int64{1, 1, 1000000007, 1 << 55}[r.IntN(4)]
	up := []float64{0.9999, 0, 1, 1234.5, -0.1, 3e9}[r.IntN(6)]
	gap := []float64{5e-5, 1e-5, 1e-7, 1e-12, 0.25, max(math.Nextafter(up, 1e10)-up, 1e-18)}[r.IntN(6)]
	d.ByID, d.Rates = map[int64]int{}, map[int]float64{}
	for i := range 3 {
		d.Caps = append(d.Caps, []int{d.None, d.None, -d.None, d.None - 1, 0, 1, 2}[r.IntN(7)])
		d.Ids = append(d.Ids, id+r.Int64N(2)*apart+r.Int64N(3))
		d.ByID[id+r.Int64N(4)] = i + 1
		d.Hashes = append(d.Hashes, []uint64{math.MaxUint64, math.MaxUint64 - 1, 1 << 63, 1<<63 - 1, 2}[r.IntN(5)])
		d.Ups = append(d.Ups, up+float64(r.IntN(4)-1)*gap)
		d.Narrow = append(d.Narrow, float32(d.Ups[i]))
		d.Tiers = append(d.Tiers, Tier{up + float64(r.IntN(4)-1)*gap, []int{d.None, 1, 3}[r.IntN(3)]})
		d.Rates[r.IntN(5)-2] = up + float64(r.IntN(3))*gap
		d.Fine = append(d.Fine, float64(r.IntN(5))*0.00005)
	}
	return d
}
`

// In a widened model <H> is an int that may be huge, <D> an id, <U> a uint64,
// <P> a float that is picked from data and <Q> one computed from those, <N> a
// number from 0 to 9, <M> the start of a running minimum, and <C> an operator that compares. No sum overflows.
var extremeHoles = map[string]struct{ leaves, others []string }{
	"<H>": {
		[]string{"h", "h", "hs[1]", "hs[x.J%2]", "top.cap", "d.None", "d.Caps[x.J]", "d.Caps[x.J]", "d.Caps[1]", "d.Tiers[x.J].Cap", "noLimit", "limits.most", "limits.least", "int(math.MaxInt)", "<s>", "<s>"},
		[]string{"min(<H>, <H>)", "max(<H>, <H>)", "min(<H>, <s>)", "max(<H>, <I>, <H>)", "(<H>/2 + <s>)", "(<H>/2 - <H>/2)", "(int(dsl.Num(<B>)) * <H>)", "(d.None/4*<s>/2)", "slices.Min(hs)", "<I>"},
	},
	"<D>": {
		[]string{"id", "id", "d.Ids[x.J]", "d.Ids[x.J]", "d.Ids[0]", "d.Ids[2]", "d.Ids[max(0, x.I)]"},
		[]string{"(<D> + int64(<s>))", "(<D> - 1)", "min(<D>, <D>)", "max(<D>, <D>)", "(d.Ids[1] + 1000000007*int64(<s>))"},
	},
	"<U>": {
		[]string{"hash", "d.Hashes[x.J]", "d.Hashes[0]", "uint64(math.MaxUint64)", "uint64(x.J)"},
		[]string{"min(<U>, <U>)", "max(<U>, <U>)", "uint64(<N>)", "uint64(wide)"},
	},
	"<P>": {
		[]string{"up", "up", "top.up", "d.Ups[x.J]", "d.Ups[x.J]", "d.Ups[0]", "d.Ups[2]", "d.Tiers[x.J].Up", "d.Ups[max(0, x.I)]", "d.Rates[x.I]", "d.Tiers[1].Up"},
		[]string{"min(<P>, <P>)", "max(<P>, <P>, <P>)", "math.Max(<P>, <P>)"},
	},
	"<Q>": {[]string{"<P>"}, []string{"<P>", "(1 - <P>)", "float64(<P> * 100)", "(<P> / 3)", "(<P> - <P>)", "float64(<P> * <P>)", "(-<P>)", "math.Abs(<P> - d.Ups[1])"}},
	"<N>": {[]string{"x.J", "(x.I + 2)"}, []string{"max(0, min(9, <I>))", "max(0, min(9, <H>))"}},
	"<M>": {[]string{"math.MaxInt", "d.None", "d.None", "noLimit", "0"}, nil},
	"<C>": {[]string{"<", "<=", "==", "!=", ">", ">="}, nil},
}

var (
	extremeIntegers = []string{
		"max(-3, min(4, <H>))", "(<H> % 3)", "int(<D> % 5)", "int(max(-3, min(3, <D> - <D>)))", "d.ByID[<D>]", "int(<U> % 4)",
		"int(min(small, 7))", "int(min(wide, 5))", "int(int8(<N>) * 14 / 16)", "int(uint16(<N>) + 65526) - 65530",
	}
	extremeBooleans = []string{
		"(<H> <C> <H>)", "(<H> <C> <H>)", "(<I> <C> <H>)", "(float64(<H>) <C> float64(d.Caps[0]) && d.None < 1e9)", "(<D> <C> <D>)", "(<D> <C> <D>)", "(<U> <C> <U>)",
		"(<P> <C> <P>)", "(<P> <C> <P>)", "(<Q> <C> <Q>)", "(1 - <P> <C> 1 - d.Ups[1])", "(<P> <C> 0.9999)", "(d.Narrow[x.J]*3 <C> d.Narrow[1]*3)", "(far <C> <P>)", "(far <C> d.Far)",
		"(fine <C> 0.000125)", "(small <C> uint8(<N>))", "(wide <C> math.MaxUint32)", "dsl.AllDifferent(<D>, <D>, <D>)", "dsl.AllDifferent(<H>, <H>)",
		"(h >= 0 && h < 3 && d.Flags[h])",
	}
	extremeStatements = []string{
		"h = <H>", "h = <H>", "hs[x.J%2] = <H>", "hs[1] = <H>", "h = min(h, <I>)", "if n := (<I>); n < h {\nh = n\n}", "top = best{<H>, <P>}", "if n := (<I>); <B> && n < top.cap {\ntop.cap = n\n}",
		"id = <D>", "hash = <U>", "up = <P>", "up = <P>", "far = min(far, <P>)", "if v := (<P>); v < far {\nfar = v\n}", "fine += d.Fine[x.J]", "fine += d.Fine[1]",
		"small = min(small, uint8(<N>))", "wide = uint32(<N>)", "{\nroom := 0\nif <B> {\nroom += d.Caps[0]\n}\nm.Require(\"room\", <I> <= room || <B>)\n}",
		`m.Require("cap", <s> <= <H>)`, `m.Require("up", <P> <C> <P> || <B>)`, "if <B> {\nm.Require(\"id\", <D> <C> <D>)\n}",
	}
)

func (g *grammar) extreme(hole string, depth int) string {
	if choices := extremeHoles[hole]; depth > 0 && g.IntN(2) == 0 && choices.others != nil {
		return g.expand(g.pick(choices.others...), depth)
	}
	return g.expand(g.pick(extremeHoles[hole].leaves...), 0)
}

// variables lists what a widened model declares if it uses it, each before those that it needs.
var variables = [][2]string{
	{"t", "s[1:]"}, {"p", "&a"}, {"q", "&u"}, {"a", "<s>"}, {"c", "<K>"}, {"f", "x.On[0]"}, {"s", "[]int{1, 0, 2}"}, {"v", "[2]int{}"}, {"w", "map[int]int{1: 1}"}, {"u", "pair{n: 2}"},
	{"h", "<M>"}, {"hs", "[]int{d.None, math.MaxInt}"}, {"top", "best{<M>, d.Ups[1]}"}, {"id", "d.Ids[1]"}, {"hash", "d.Hashes[1]"},
	{"small", "uint8(math.MaxUint8)"}, {"wide", "uint32(math.MaxUint32)"}, {"up", "d.Ups[1]"}, {"far", "d.Far"}, {"fine", "0.0"},
}

var word = regexp.MustCompile(`[.\w]\w*`)

// widenedModel returns the source of a model with extreme constants, tiny gaps
// and sized integers. It is short, because compiling it is most of its cost.
func (g *grammar) widenedModel(name string) string {
	g.widened, g.nested = true, true
	body := g.statement(g.depth - g.IntN(2))
	if g.IntN(2) == 0 {
		body = g.expand("if <B> {\n"+g.pick(extremeStatements...)+"\n}\n", 1) + body
	}
	if strings.Contains(body, "return \n") {
		body = "func() {\n" + body + "\n}()"
	}
	// The objective tests a variable of the body, if one of a few tries does.
	used, test := word.FindAllString(body, -1), ""
	inBody := func(name string) bool {
		return slices.Contains(used, name) && slices.ContainsFunc(variables[10:], func(v [2]string) bool { return v[0] == name })
	}
	for try := 0; try < 20 && !slices.ContainsFunc(word.FindAllString(test, -1), inBody); try++ {
		test = g.expand(g.pick(extremeBooleans...), g.depth)
	}
	total := "x.J"
	for _, v := range []string{"a", "c", "s[0]", "s[2]", "u.n", "v[1]", "w[1]"} {
		if slices.Contains(used, v[:1]) {
			total += "+" + v
		}
	}
	far := g.pick(append(slices.Repeat([]string{""}, 10), " + float64(h)", " - float64(top.cap)")...)
	body += g.expand(fmt.Sprintf("\nm.%s(float64(<K>*x.I+%s) + %d*dsl.Num(%s)%s)", g.pick("Minimize", "Maximize"), total, 14*g.IntN(2)-7, test, far), 0)
	for _, v := range variables {
		if slices.Contains(word.FindAllString(body, -1), v[0]) {
			body = fmt.Sprintf("%s := %s\n_ = %[1]s\n%[3]s", v[0], g.expand(v[1], 0), body)
		}
	}
	return fmt.Sprintf("\n//fathom:model\nfunc %s(m *dsl.Model, d Data, x *Plan) {\nx.I, x.J, x.On = m.Int(-2, 2), m.Int(0, 2), m.Bools(3)\n%s\n}\n", name, body)
}
