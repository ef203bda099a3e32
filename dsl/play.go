package dsl

// Decision describes the values that one decision may take. A Bool is a whole
// number from 0 to 1, and a missing bound is an infinity.
type Decision struct {
	Lo, Hi float64
	Whole  bool // only whole numbers
	OrZero bool // also zero, outside the bounds
}

// Requirement names one call of Require.
type Requirement struct {
	Name string
	Key  []any
}

// Objective is the argument of one call of Minimize or Maximize.
type Objective struct {
	Value    float64
	Maximize bool
}

// Outcome is what a model function computed for one choice of decisions.
type Outcome struct {
	Broken     []Requirement // empty if the choice is feasible
	Objectives []Objective   // the most important first
}

// Play runs a model function as plain Go, with no generated code and no
// solver, asking choose for the value of each decision in turn. It is the
// meaning of a model, and so the thing to test a solver against.
func Play(choose func(Decision) float64, run func(m *Model)) Outcome {
	m := &Model{choose: choose}
	run(m)
	return m.outcome
}
