// Package discrete restates a problem over bounded integers, in exact
// arithmetic, and finds its structure: clauses, precedences, choices of one
// option among several, and machines. What cannot be restated exactly is
// relaxed, so a bound on the model is always a bound on the problem.
package discrete

import (
	"github.com/fathom-mip/fathom/internal/mip/lcg"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// widest bounds the size of every variable, which leaves room to add lengths and offsets.
const widest = lcg.MaxValue / 4

// Row is Σ Terms ≤ Limit, required where When holds.
type Row struct {
	When  lcg.Lit
	Terms []lcg.Term
	Limit int64
}

// Machine does one task at a time.
type Machine struct {
	Tasks []lcg.Task
	// Before[j][i], if there is such a table, implies that task i precedes task j if both are present.
	Before [][]lcg.Lit
	// Setup[i][j], if there is such a table, is the least time between the end of task i and the start of a later task j.
	Setup [][]int32
}

// Resource is shared by tasks up to its capacity.
type Resource struct {
	Tasks    []lcg.Task
	Capacity lcg.Shifted
}

// Model is a minimisation of the variable Objective. Variable j+1 stands for column j.
type Model struct {
	Lower, Upper []int32 // by variable
	// Linear is the problem's rows without their fixed variables. Clauses, Arcs and Rows say the same.
	Linear    []Row
	Clauses   [][]lcg.Lit
	Arcs      []lcg.Arc
	Rows      []Row
	Machines  []Machine
	Resources []Resource
	// Choices are disjoint sets of literals of which exactly one holds.
	Choices [][]lcg.Lit

	// Objective is at least Σ Costs in steps of Unit, rounded down.
	Objective lcg.Var
	Costs     []lcg.Term
	Unit      int64

	// Exact says that every solution of the model is one of the problem.
	Exact bool
	// Infeasible says that the problem has no solution. The other fields then mean nothing.
	Infeasible bool
	// Work is the effort of the translation.
	Work int64

	problem *model.Problem
	meter   *work.Meter
	columns []column
	plain   bool    // each column is its variable
	binary  []bool  // by variable: it was declared so
	choice  []int32 // by Var: one more than the index of the choice that has its upper value as an option
	// The problem's objective, as a minimisation, is at least costOffset + costStep·Σ Costs.
	sign, costOffset, costStep float64

	binaries []lcg.Term // workspace of split
	gated    []precedence
	aliases  map[lcg.Var]definition
	// spare marks the variables that an optimum need not have at the value that a given solution has.
	spare  []bool
	capped bool // some bound keeps an optimum, but not every solution
}

// column says that a column's value is origin + step·variable. If it is rough, it is up to one step more.
type column struct {
	origin, step float64
	rough        bool
	// Beyond an open end the variable stays at its bound.
	openBelow, openAbove bool
}

// Translate returns the model of p, or nil if the meter stops it. It leaves out
// ordered sets, lazy rows and circuits, and the model is then not Exact.
func Translate(p *model.Problem, meter *work.Meter) *Model {
	m := &Model{problem: p, meter: meter, Exact: len(p.Sets) == 0 && p.Lazy == nil, sign: 1}
	if p.Maximize {
		m.sign = -1
	}
	for _, step := range []func(){
		m.makeVariables, m.makeRows, m.propagate, m.findChoices, m.findAliases,
		m.classifyRows, m.findMachines, m.addGlobals, m.separateValues, m.makeObjective,
	} {
		if meter.Stopped() {
			return nil
		}
		if !m.Infeasible {
			step()
		}
	}
	m.gated = nil
	return m
}

// Column returns the variable of column j.
func Column(j int32) lcg.Var { return lcg.Var(2 * (j + 1)) }

// Bounds returns the bounds of v.
func (m *Model) Bounds(v lcg.Var) (lower, upper int32) {
	if i := v.Index(); v.Negated() {
		return -m.Upper[i], -m.Lower[i]
	}
	return m.Lower[v.Index()], m.Upper[v.Index()]
}

// Fixed reports whether v has one value.
func (m *Model) Fixed(v lcg.Var) bool { return m.Lower[v.Index()] == m.Upper[v.Index()] }

// Binary reports whether v's variable was declared to be 0 or 1.
func (m *Model) Binary(v lcg.Var) bool { return m.binary[v.Index()] }

// HasGlobals reports whether the problem has constraints that Linear does not hold.
func (m *Model) HasGlobals() bool { return len(m.problem.Globals) > 0 }

// Rough reports whether v stands for a continuous column that no grid holds exactly.
func (m *Model) Rough(v lcg.Var) bool {
	j := v.Index() - 1
	return j >= 0 && j < len(m.columns) && m.columns[j].rough
}

// High returns the literal that v is at its upper bound.
func (m *Model) High(v lcg.Var) lcg.Lit {
	_, upper := m.Bounds(v)
	return v.AtLeast(upper)
}

// Holds reports whether the bounds imply l.
func (m *Model) Holds(l lcg.Lit) bool {
	lower, _ := m.Bounds(l.Var)
	return lower >= l.Min
}

// ChoiceOf returns the index of the choice that has l as an option, or −1.
func (m *Model) ChoiceOf(l lcg.Lit) int {
	if int(l.Var) >= len(m.choice) || l != m.High(l.Var) {
		return -1
	}
	return int(m.choice[l.Var]) - 1
}

// Disjunctions returns the number of pairs of variables that conditions put in either order. The options of a
// choice do not count, since those are the successors of a tour.
func (m *Model) Disjunctions() (count int) {
	ordered := map[[2]lcg.Var]bool{}
	for _, a := range m.Arcs {
		if pair := [2]lcg.Var{a.From, a.To}; a.When != lcg.True && a.Gap > 0 && !ordered[pair] && m.Options(a.From) == nil && m.ChoiceOf(a.When) < 0 {
			if ordered[pair] = true; ordered[[2]lcg.Var{a.To, a.From}] {
				count++
			}
		}
	}
	return count
}

func (m *Model) newVar(lower, upper int32) lcg.Var {
	m.Lower, m.Upper = append(m.Lower, lower), append(m.Upper, upper)
	m.binary, m.spare = append(m.binary, false), append(m.spare, false)
	return lcg.Var(2 * (len(m.Lower) - 1))
}

func (m *Model) newBinary() lcg.Lit {
	v := m.newVar(0, 1)
	m.binary[v.Index()] = true
	return v.AtLeast(1)
}

func floorDiv(a, b int64) int64 {
	q := a / b
	if a%b < 0 {
		q--
	}
	return q
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
