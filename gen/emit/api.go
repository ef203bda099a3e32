package emit

import (
	"fmt"
	"go/token"
	"slices"
	"strings"
	"unicode"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/lower"
)

// api writes what callers of one model use.
type api struct {
	*File
	model      *ir.Model
	name       string
	data, plan code
	// The names of declarations.
	solve, build, check, soften, result, run, requirements, read, compiled string
	// The names of parameters and variables.
	ctx, d, options code
	used            map[string]bool
}

// Reserve claims the fixed names of a model, so that no supporting declaration takes them.
func (f *File) Reserve(m *ir.Model) {
	f.pos = m.Func.Pos
	for _, name := range fixedNames(m.Func.Name) {
		if f.lower.Unit.Taken[name] {
			f.refuse("the code for model %s needs the name %s, which the package already has; rename one of them", m.Func.Name, name)
		}
		f.lower.Unit.Taken[name] = true
	}
}

// fixedNames returns the names of SolveM, BuildM, CheckM and MResult, exported if the model is.
func fixedNames(model string) []string {
	return []string{verbed("Solve", model), verbed("Build", model), verbed("Check", model), model + "Result"}
}

// verbed returns the name of a function that does something with a model, exported if the model is.
func verbed(verb, model string) string {
	if token.IsExported(model) {
		return verb + model
	}
	return lower.Lower(verb + lower.Upper(model))
}

// Add writes a model.
func (f *File) Add(m *ir.Model) {
	name, fixed := m.Func.Name, fixedNames(m.Func.Name)
	f.pos, f.keys, f.picks = m.Func.Pos, map[string]string{}, m.Picks
	a := &api{
		File: f, model: m, name: name, data: f.typ(m.Func.Params[1].Type), plan: f.typ(m.Plan.Type), used: map[string]bool{},
		solve: fixed[0], build: fixed[1], check: fixed[2], result: fixed[3],
		run: f.lower.Unique(name + "Run"), requirements: f.lower.Unique(name + "Requirements"), compiled: f.lower.Unique("compiled" + lower.Upper(name)),
	}
	a.soften, a.read = f.lower.Unique(verbed("Soften", name)), f.lower.Unique("read"+lower.Upper(a.requirements))
	a.ctx, a.d, a.options = a.local("ctx"), a.local("d", "data"), a.local("options")
	fields, read, keys := a.byRequirement()
	for _, decl := range slices.Concat(a.functions(), []code{a.resultType(), fields}, keys, []code{a.runType(), a.runSolve()}, a.relaxation(), []code{read, a.definition()}) {
		f.out.Add(decl).Line()
	}
	if !token.IsExported(name) {
		f.out.Var().Id("_").Op("=").Id(name).Comment("is compiled, not called, and so not unused").Line()
	}
}

// local names a variable of a function that holds none of the user's code.
func (a *api) local(wishes ...string) code {
	locals := a.locals
	a.locals = map[string]bool{a.b: true, a.r: true}
	for _, alias := range a.aliases {
		a.locals[alias] = true
	}
	defer func() { a.locals = locals }()
	return a.fresh(a.used, wishes...)
}

// doc returns a comment with a line for each line of the text.
func doc(format string, args ...any) *jen.Statement {
	out := jen.Null()
	for line := range strings.Lines(fmt.Sprintf(format, args...)) {
		out.Comment(strings.TrimSuffix(line, "\n")).Line()
	}
	return out
}

func (a *api) solveSignature() code {
	return jen.Params(jen.Add(a.ctx, a.std("context", "Context")), jen.Add(a.d, a.data), jen.Add(a.options).Op("...").Add(a.ours("solver", "Option"))).
		Params(jen.Op("*").Id(a.result), jen.Error())
}

func (a *api) functions() []code {
	background, plan, soft := call(a.std("context", "Background")), a.local("plan"), a.local("soft")
	noResult := jen.New(jen.Op("*").Add(a.ours("solver", "Result")))
	return []code{
		doc("%s returns the best plan for model %s that it finds within the limits.\nIf there is none, the result is nil and the error says why.", a.solve, a.name).
			Func().Id(a.solve).Add(a.solveSignature()).Block(
			jen.Return(method(jen.Id(a.run).Values(), "Solve", a.ctx, a.d, jen.Add(a.options).Op("..."))),
		),
		doc("%s returns model %s as a problem, to inspect or to write to a file.", a.build, a.name).
			Func().Id(a.build).Params(jen.Add(a.d, a.data)).Params(jen.Op("*").Add(a.File.model("Problem")), jen.Error()).Block(
			jen.Return(method(call(jen.Id(a.compiled)), "Problem", background, a.d)),
		),
		doc("%s returns nil if the decisions in the plan are feasible for model %s.\nerrors.As finds a *genrt.CheckError that lists what they break.", a.check, a.name).
			Func().Id(a.check).Params(jen.Add(a.d, a.data), jen.Add(plan, a.plan)).Error().Block(
			jen.Return(method(call(jen.Id(a.compiled)), "Check", background, a.d, plan, call(jen.Id(a.solver), noResult))),
		),
		doc("%s returns the plan for model %s that breaks the soft requirements least and meets\nall the others. With an empty list every requirement is soft.", a.soften, a.name).
			Func().Id(a.soften).Params(jen.Add(a.ctx, a.std("context", "Context")), jen.Add(a.d, a.data), jen.Add(soft).Index().Add(a.ours("solver", "Soft")), jen.Add(a.options).Op("...").Add(a.ours("solver", "Option"))).
			Params(jen.Op("*").Add(a.rt("Compromise")).Types(a.plan, jen.Id(a.requirements)), jen.Error()).Block(
			jen.Return(call(a.rt("Soften"), a.ctx, call(jen.Id(a.compiled)), a.d, soft, jen.Id(a.read), call(jen.Id(a.solver), noResult, jen.Add(a.options).Op("...")))),
		),
	}
}

func (a *api) resultType() code {
	return doc("%s is a feasible plan for model %s.", a.result, a.name).Type().Id(a.result).Struct(
		jen.Id("Plan").Add(a.plan),
		jen.Id("Objective").Float64().Comment("of the plan, as the model function computes it"),
		jen.Id("Bound").Float64().Comment("no plan is better"),
		jen.Id("Status").Add(a.ours("solver", "Status")).Comment("optimal, or the limit that ended the search"),
		jen.Id("Objectives").Index().Float64().Comment("each Minimize and Maximize in turn"),
		jen.Line().Comment("For a linear model, or with solver.WithDuals: the change of the objective per unit"),
		jen.Comment("added to a requirement's right side, and the room that the requirement has left."),
		jen.List(jen.Id("Duals"), jen.Id("Slacks")).Id(a.requirements),
		jen.Comment("With solver.WithRanges: how far each right side and each cost may move."),
		jen.Id("Ranges").Op("*").Add(a.rt("Ranges")).Types(jen.Id(a.requirements)),
		jen.Line().Id("Alternatives").Index().Add(a.rt("Candidate")).Types(a.plan).Comment("the next best plans, with solver.WithBest"),
		jen.Id("Solver").Op("*").Add(a.ours("solver", "Result")).Comment("statistics, warnings, and the fate of a start"),
	)
}

func (a *api) runType() code {
	return doc("%s is %s with the options that need the plan's type. Each may be nil.", a.run, a.solve).Type().Id(a.run).Struct(
		jen.Comment("Start is a plan to start from, which is repaired or completed if need be."),
		jen.Id("Start").Op("*").Add(a.plan),
		jen.Comment("Previous is the result for earlier data, whose plan and basis are reused."),
		jen.Id("Previous").Op("*").Id(a.result),
		jen.Comment("OnPlan is given each better plan as it is found, and returns whether to go on."),
		jen.Id("OnPlan").Func().Params(jen.Id("plan").Add(a.plan), jen.Id("objective").Float64()).Bool(),
	)
}

func (a *api) runSolve() code {
	run, raw, out, err, res := a.local("run"), a.local("raw"), a.local("out"), a.local("err"), a.local("res")
	dot := func(c code, name string) *jen.Statement { return jen.Add(c).Dot(name) }
	var fields []code
	for _, name := range []string{"Plan", "Objective", "Bound", "Objectives", "Alternatives"} {
		fields = append(fields, jen.Id(name).Op(":").Add(dot(out, name)))
	}
	fields = append(fields, jen.Id("Ranges").Op(":").Add(call(a.rt("RangesOf"), dot(out, "Rows"), jen.Id(a.read))), jen.Id("Status").Op(":").Add(dot(raw, "Status")), jen.Id("Solver").Op(":").Add(raw))
	body := []code{
		jen.Var().Add(raw).Op("*").Add(a.ours("solver", "Result")),
		jen.If(dot(run, "Previous").Op("!=").Nil()).Block(jen.Add(raw).Op("=").Add(dot(run, "Previous").Dot("Solver"))),
		jen.List(out, err).Op(":=").Add(method(call(jen.Id(a.compiled)), "Solve", a.ctx, a.d, dot(run, "Start"), dot(run, "OnPlan"),
			call(jen.Id(a.solver), jen.Op("&").Add(raw), jen.Add(a.options).Op("...")))),
		jen.If(jen.Add(err).Op("!=").Nil()).Block(jen.Return(jen.Nil(), err)),
		jen.Add(res).Op(":=").Op("&").Id(a.result).Add(lines(fields...)),
		jen.List(dot(res, "Duals"), dot(res, "Slacks")).Op("=").Add(call(a.rt("DualsOf"), dot(out, "Rows"), jen.Id(a.read))),
		jen.Return(res, jen.Nil()),
	}
	return doc("Solve is %s with the run's options.", a.solve).Func().Params(jen.Add(run).Id(a.run)).Id("Solve").Add(a.solveSignature()).Block(body...)
}

// byRequirement returns the type with a number for each requirement, the function that fills it, and the types of its keys.
func (a *api) byRequirement() (decl, read code, keys []code) {
	var fields, values []code
	table := a.local("table")
	taken := map[string]bool{}
	for _, r := range a.model.Requirements {
		a.pos = r.Pos
		field := exportedName(r.Name, "Requirement", taken)
		var key code
		if len(r.Key) == 1 {
			key = a.typ(r.Key[0].Type)
		} else if len(r.Key) > 1 {
			a.keys[r.Name] = a.lower.Unique(a.name + field + "Key")
			key, keys = jen.Id(a.keys[r.Name]), append(keys, a.keyType(r))
		}
		t, value := jen.Float64(), method(table, "Only", jen.Lit(r.Name))
		if key != nil {
			t, value = jen.Map(key).Float64(), call(a.rt("ByKey").Types(key), table, jen.Lit(r.Name))
		}
		fields = append(fields, jen.Id(field).Add(t).Commentf("%q", r.Name))
		values = append(values, jen.Id(field).Op(":").Add(value))
	}
	a.pos = a.model.Func.Pos
	decl = doc("%s has a number for each requirement of model %s, by its key.", a.requirements, a.name).Type().Id(a.requirements).Struct(fields...)
	read = jen.Func().Id(a.read).Params(jen.Add(table, a.rt("Table"))).Id(a.requirements).Block(jen.Return(jen.Id(a.requirements).Add(lines(values...))))
	return decl, read, keys
}

func (a *api) keyType(r *ir.Requirement) code {
	name, taken := a.keys[r.Name], map[string]bool{"FathomParts": true}
	var fields, parts []code
	for _, part := range r.Key {
		hint := ""
		if part.Op == ir.Local || part.Op == ir.Field {
			hint = part.Source[strings.LastIndex(part.Source, ".")+1:]
		}
		field := exportedName(hint, "Part", taken)
		fields, parts = append(fields, jen.Id(field).Add(a.typ(part.Type))), append(parts, jen.Id("k").Dot(field))
	}
	return doc("%s is the key of %q.", name, r.Name).Type().Id(name).Struct(fields...).Line().Line().
		Add(doc("FathomParts returns the key as it was given to Require.")).
		Func().Params(jen.Id("k").Id(name)).Id("FathomParts").Params().Index().Any().Block(jen.Return(jen.Index().Any().Values(parts...)))
}

// exportedName returns a field name, not yet taken, made of the words of text.
func exportedName(text, fallback string, taken map[string]bool) string {
	base := ""
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		base += lower.Upper(word)
	}
	if !token.IsExported(base) {
		base = fallback + base
	}
	name := base
	for n := 2; taken[name]; n++ {
		name = fmt.Sprint(base, n)
	}
	taken[name] = true
	return name
}

// definition writes the function that hands the model's two versions to the runtime.
func (a *api) definition() code {
	fn, x := a.model.Func, a.local("x")
	sums := a.held(a.model.Plan, a.model.Plan.Type)
	t := a.rt("Model").Types(a.data, a.plan, sums)
	handle := jen.New(a.ours("dsl", "Model"))
	track := jen.Null()
	if a.picks {
		track = a.builder("TrackPicks")
	}
	fields := []code{
		jen.Id("Name").Op(":").Lit(a.name),
		jen.Id("Lines").Op(":").Id(a.lines),
		jen.Id("Build").Op(":").Func().Params(a.builderParam(), jen.Add(a.d, a.data), jen.Add(x).Op("*").Add(sums)).Block(
			track,
			call(a.function(fn, false), jen.Id(a.b), handle, a.convert(a.d, a.model.Data, fn.Params[1].Shape), x),
		),
		jen.Id("Replay").Op(":").Func().Params(jen.Id(a.r).Op("*").Add(a.rt("Replay")), jen.Add(a.d, a.data), jen.Add(x).Op("*").Add(a.plan)).Block(
			call(a.function(fn, true), jen.Id(a.r), handle, a.d, x),
		),
	}
	if holdsDecision(a.model.Plan) {
		fields = append(fields, jen.Id("Walk").Op(":").Add(a.visitor(a.model.Plan)))
	}
	return jen.Func().Id(a.compiled).Params().Add(t).Block(jen.Return(jen.Add(t, lines(fields...))))
}
