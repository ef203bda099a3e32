// Package layers states the order of the module's packages. Its test checks that imports run downwards.
package layers

import "strings"

// Layers lists the packages from the top down. A package may import only from
// lower layers. A name that ends in "/" stands for a folder, whose packages may
// import each other; the longest name that fits a package places it.
func Layers() [][]string {
	const mip, lp = "internal/mip/", "internal/lp/"
	return [][]string{
		{"cmd/", "examples/"},
		{"solver/cluster", "solver/htmlreport", "internal/cluster/", "internal/testing/"},
		{"solver"},
		{"internal/search", mip + "reopt"},

		// The subsolvers, and the kinds of constraint.
		{mip + "bnb", mip + "cdcl", mip + "cp/", mip + "jump", mip + "lns", mip + "route", mip + "uniform", mip + "cons/"},
		// The parts of the tree search, and what subsolvers are built from.
		{mip + "branch", mip + "cutloop", mip + "probing", mip + "redcost", mip + "portfolio", mip + "route/", mip + "lcg"},
		{mip + "focus", "heur"},
		{mip + "shared", mip + "relax", mip + "sepa", mip + "symmetry", mip + "activity", mip + "budget", "conflict"},
		{mip + "debugsol"},
		{mip + "problem", mip + "tree"},
		{mip + "cons", mip + "history"},
		{"internal/domain"},

		{lp + "qp", lp + "ranging"},
		{lp + "lpsolve"},
		{"internal/presolve", lp + "crossover", lp + "ipm"},
		{lp + "simplex", "internal/clique"},
		{"internal/linalg/lu"},

		// What generated code and files need is below every solver.
		{"model/genrt", "model/modelfile"},
		{"internal/check/"},
		{"internal/linear", "internal/match", "internal/ordering", "internal/soft"},
		{"model"},
		{"internal/linalg/"}, // with the test of convexity
		{"dsl", "gen/", "internal/global", "internal/origin", "internal/tol", "internal/work"},
	}
}

// Place returns the layer of a package, counted from the top, and the name that puts it there: "" if there is none.
func Place(pkg string) (layer int, name string) {
	for k, names := range Layers() {
		for _, n := range names {
			if n == pkg {
				return k, n
			}
			if strings.HasSuffix(n, "/") && strings.HasPrefix(pkg+"/", n) && len(n) > len(name) {
				layer, name = k, n
			}
		}
	}
	return layer, name
}
