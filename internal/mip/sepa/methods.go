package sepa

// namedMethod is a way to find cuts, under the name that switches it off.
type namedMethod struct {
	name string
	// separate looks at the LP solution in s.vars. For each cut Σ a·x ≤ rhs it calls
	// s.cut.reset(s.n), s.cut.add(column, a) and s.finish(rhs), and it stops when s.spent().
	separate func(s *Separator)
}

// methods lists them in the order in which a round runs them. The pool comes last.
func methods() []namedMethod {
	return []namedMethod{
		{"implied-bound-cuts", (*Separator).separateImpliedBounds},
		{"clique-cuts", (*Separator).separateCliques},
		{"cover-cuts", (*Separator).separateCovers},
		{"flow-cover-cuts", (*Separator).separateFlowCovers},
		{"mir-cuts", (*Separator).separateAggregations},
		{"path-cuts", (*Separator).separatePaths},
		{"network-cuts", (*Separator).separateCutSets},
		{"zero-half-cuts", (*Separator).separateZeroHalf},
		{"gomory-cuts", (*Separator).separateTableau},
		{name: "cut-pool"},
	}
}

// source is the place of a method in that list.
type source uint8

func (s *Separator) fromPool() source { return source(len(s.methods) - 1) }

// PartNames returns the names that Options.Off is asked about.
func PartNames() []string {
	var names []string
	for _, m := range methods() {
		names = append(names, m.name)
	}
	return names
}
