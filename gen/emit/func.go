package emit

import (
	"maps"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/lower"
	"github.com/fathom-mip/fathom/gen/shape"
)

// writer writes one version of a declared function.
type writer struct {
	*File
	fn     *ir.Func // the innermost
	replay bool
	header bool // within the header of an if, for or switch

	used     map[string]bool // the names of temporaries
	vars     map[*ir.Var]code
	closures map[*ir.Func]code
	hoisted  map[*ir.Expr]code // operands that have been evaluated already
	cases    map[*ir.Expr]code // for an Index at a decision, the value it now stands for
	scopes   map[*ir.Target]code
	around   []*breakable
}

// function returns the name of a version of f, writing it if no other is the same.
func (f *File) function(fn *ir.Func, replay bool) code {
	key := instance{fn, replay}
	if name, ok := f.instances[key]; ok {
		return jen.Id(name)
	}
	wish := "build" + lower.Upper(fn.Name)
	if replay {
		wish = "replay" + lower.Upper(fn.Name)
	}
	if fn.Recursive {
		f.instances[key] = f.lower.Support(wish)
	}
	pos := f.pos
	w := &writer{
		File: f, fn: fn, replay: replay, used: map[string]bool{},
		vars: map[*ir.Var]code{}, closures: map[*ir.Func]code{}, hoisted: map[*ir.Expr]code{}, cases: map[*ir.Expr]code{}, scopes: map[*ir.Target]code{},
	}
	first, what := f.builderParam(), "on sums and conditions"
	if replay {
		first, what = jen.Id(f.r).Op("*").Add(f.rt("Replay")), "on the values of a solution"
	}
	body := w.definition(fn, first)
	f.pos = pos
	write := func(name string) code {
		return jen.Commentf("%s is %s (%s) %s.", name, fn.Name, w.locate(fn.Pos), what).Line().Func().Id(name).Add(body)
	}
	if fn.Recursive {
		f.support = append(f.support, write(f.instances[key]))
	} else {
		purpose := fn.Identity + text(body)
		f.declare(purpose, wish, write)
		f.instances[key] = f.named[purpose]
	}
	return jen.Id(f.instances[key])
}

// definition writes the signature and body of fn, with first before its parameters.
func (w *writer) definition(fn *ir.Func, first ...code) code {
	outer := *w
	w.fn, w.header, w.around, w.used = fn, false, nil, maps.Clone(w.used)
	defer func() { w.fn, w.header, w.around, w.used = outer.fn, outer.header, outer.around, outer.used }()
	w.pos = w.locate(fn.Pos).pos

	params := slices.Clone(first)
	for i, v := range fn.Params {
		t := w.typeOf(v)
		if fn.Variadic && i == len(fn.Params)-1 {
			t = jen.Op("...").Add(w.shapeType(v.Shape.Elem()))
		}
		params = append(params, jen.Add(w.declareVar(v, "arg"), t))
	}
	soft := w.soft(fn.Return)
	var results, body []code
	for _, v := range fn.Results {
		t := w.typeOf(v)
		if soft || fn.NamedResults {
			t = jen.Add(w.declareVar(v, "result"), t)
		}
		results = append(results, t)
	}
	if fn.Reentry != nil && !w.replay {
		body = append(body, w.marker(fn.Pos).Add(w.builder("Descend")), jen.Defer().Add(w.builder("Ascend")))
	}
	body = append(body, w.scope(fn.Return, "call", func() []code { return w.block(fn.Body) })...)
	if soft && len(results) > 0 {
		body = append(body, jen.Return())
	}
	out := jen.Params(params...)
	if len(results) > 0 {
		out.Params(results...)
	}
	return out.Block(body...)
}

func (w *writer) temp(wishes ...string) code { return w.fresh(w.used, wishes...) }

// declareVar returns the name of v, choosing one like wish if it has none.
func (w *writer) declareVar(v *ir.Var, wish string) code {
	if w.vars[v] = jen.Id(v.Name); v.Name == "" {
		w.vars[v] = w.temp(wish)
	}
	return w.vars[v]
}

// typeOf writes the type of a variable in this version.
func (w *writer) typeOf(v *ir.Var) code {
	if w.replay {
		return w.typ(v.Type)
	}
	return w.held(v.Shape, v.Type)
}

// shapeType writes the type of a part of a value in this version.
func (w *writer) shapeType(s *shape.Shape) code {
	if w.replay {
		return w.typ(s.Type)
	}
	return w.held(s, s.Type)
}

// define writes each distinct instance of a function literal that is only called.
func (w *writer) define(v *ir.Var) []code {
	var out []code
	byText := map[string]code{}
	for _, fn := range v.Instances {
		literal := jen.Func().Add(w.definition(fn))
		key := text(literal)
		if byText[key] == nil {
			if byText[key] = jen.Id(v.Name); len(out) > 0 {
				byText[key] = w.temp(v.Name)
			}
			out = append(out, jen.Add(byText[key]).Op(":=").Add(literal))
		}
		w.closures[fn] = byText[key]
	}
	return out
}

func (w *writer) soft(t *ir.Target) bool { return t != nil && t.Soft && !w.replay }

// scope writes body so that plans that jump to t resume after it.
func (w *writer) scope(t *ir.Target, wish string, body func() []code) []code {
	if !w.soft(t) {
		return body()
	}
	name := w.temp(wish)
	w.scopes[t] = name
	return slices.Concat([]code{jen.Add(name).Op(":=").Add(w.builder("Open"))}, body(), []code{w.builder("Close", jen.Op("&").Add(name))})
}
