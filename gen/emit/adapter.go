package emit

import "github.com/dave/jennifer/jen"

// solverAdapter writes the function through which the runtime, which lies below
// package solver, calls it.
func (f *File) solverAdapter() code {
	a := &api{File: f, used: map[string]bool{}}
	last, options, previous, ctx, p, job, all := a.local("last"), a.local("options"), a.local("previous"), a.local("ctx"), a.local("p"), a.local("job"), a.local("all")
	s, res, err, answer := a.local("s"), a.local("res"), a.local("err"), a.local("answer")
	solve, limit := a.local("solve"), a.local("limit")
	solver := func(name string) *jen.Statement { return f.ours("solver", name) }
	with := func(value code, option string, arg code) code {
		return jen.If(jen.Add(value).Op("!=").Nil()).Block(jen.Add(all).Op("=").Append(all, call(solver(option), arg)))
	}
	var fields []code
	for _, name := range []string{"X", "Duals", "Slacks", "Objective", "Bound", "RowRanges", "CostRanges", "Warnings"} {
		fields = append(fields, jen.Id(name).Op(":").Add(res).Dot(name))
	}
	fields = append(fields, jen.Id("Proven").Op(":").Add(res).Dot("Status").Op("==").Add(solver("Optimal")))
	start, found := jen.Add(job).Dot("Start"), jen.Add(job).Dot("Found")
	return doc("%s calls the solver for the runtime. It starts from the result in *last, if any,\nand leaves its own there.", f.solver).
		Func().Id(f.solver).Params(jen.Add(last).Op("**").Add(solver("Result")), jen.Add(options).Op("...").Add(solver("Option"))).Add(f.rt("Solver")).Block(
		jen.Add(previous).Op(":=").Op("*").Add(last),
		jen.Add(solve).Op(":=").Add(jen.Func().Params(jen.Add(ctx, f.std("context", "Context")), jen.Add(p).Op("*").Add(f.model("Problem")), jen.Add(job, f.rt("Job"))).Params(f.rt("Answer"), jen.Error()).Block(
			jen.Add(all).Op(":=").Append(jen.Index().Add(solver("Option")).Values(call(solver("WithElapsed"), jen.Add(job).Dot("Elapsed"))), jen.Add(options).Op("...")),
			with(previous, "WithPrevious", previous),
			with(start, "WithStart", start),
			with(found, "WithSolutions", jen.Func().Params(jen.Add(s, solver("Solution"))).Bool().Values(jen.Return(call(found, jen.Add(s).Dot("X"))))),
			jen.List(res, err).Op(":=").Add(call(solver("Solve"), ctx, p, jen.Add(all).Op("..."))),
			jen.If(jen.Add(err).Op("!=").Nil()).Block(jen.Return(f.rt("Answer").Values(), err)),
			jen.Op("*").Add(last).Op("=").Add(res),
			jen.Add(answer).Op(":=").Add(f.rt("Answer"), lines(fields...)),
			jen.For(jen.List(jen.Id("_"), s).Op(":=").Range().Add(res).Dot("Alternatives")).Block(
				jen.Add(answer).Dot("Alternatives").Op("=").Append(jen.Add(answer).Dot("Alternatives"), jen.Add(s).Dot("X")),
			),
			jen.Return(answer, jen.Nil()),
		)),
		jen.Add(limit).Op(":=").Func().Params().Params(f.std("time", "Duration"), jen.Bool()).Values(jen.Return(call(solver("TimeLimitOf"), jen.Add(options).Op("...")))),
		jen.Return(f.rt("Solver").Values(jen.Id("Solve").Op(":").Add(solve), jen.Id("TimeLimit").Op(":").Add(limit), jen.Id("ErrNoSolution").Op(":").Add(solver("ErrNoSolution")))),
	)
}
