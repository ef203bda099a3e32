package solver

import (
	"time"

	"github.com/fathom-mip/fathom/model"
)

// Report says what each line of a model costs, and what is likely to make its
// solve slow. It encodes as JSON, String gives it as text, and package
// solver/htmlreport as a page.
type Report struct {
	Name string `json:"name"`
	Size
	// Findings has the likeliest cause first.
	Findings []Finding `json:"findings"`
	// Lines is in the order of the source or, for a file, of the first row or column.
	Lines []Line `json:"lines"`
	// Effort is nil if there was no solve.
	Effort *Effort `json:"effort"`
	// Pattern counts the nonzeros in each cell of a coarse grid over the matrix, row by row.
	Pattern [][]int32 `json:"-"`
}

// Size counts a problem, or a part of one. Nonzeros belong to their rows.
type Size struct {
	Rows     int `json:"rows"`
	Cols     int `json:"cols"`
	Binaries int `json:"binaries"`
	Nonzeros int `json:"nonzeros"`
}

// Line is all that one line of a model made, auxiliary rows and columns included.
type Line struct {
	// Source is file:line. Rows and columns that have none, as in a file, are grouped by the stem of their name, as in "flow*".
	Source string `json:"source"`
	// Names are the requirements and decisions written there.
	Names []string `json:"names"`
	Size
	Formulations []string `json:"formulations"`
	BigM         *BigM    `json:"big_m"` // the largest, or nil

	// Branchings and Conflicts count how often its columns were branched on, and took part in a conflict.
	Branchings int64 `json:"branchings"`
	Conflicts  int64 `json:"conflicts"`
	// Tight counts its inequalities that have no slack in the solution. Prices has the few largest duals.
	Tight  int     `json:"tight"`
	Prices []Price `json:"prices"`

	// Share, from 0 to 1, is the largest of its shares of the nonzeros, the columns and the branchings.
	Share float64 `json:"share"`
}

// BigM is the coefficient by which a binary switches a row off.
type BigM struct {
	Value float64 `json:"value"`
	From  string  `json:"from"` // where its size comes from, in words
}

// Price is the dual of a requirement; see Result.Duals.
type Price struct {
	Requirement string  `json:"requirement"`
	Dual        float64 `json:"dual"`
}

// Finding is a likely cause of a slow solve.
type Finding struct {
	// Kind is one of "lazy-columns", "no-bound", "pair-lookup", "big-m",
	// "split", "running-sum", "large-formulation" and "branching". More may follow.
	Kind   string `json:"kind"`
	Source string `json:"source"` // of a Line
	Cause  string `json:"cause"`
	Advice string `json:"advice"`

	severity float64 // from 0 to 1
}

func (f Finding) String() string { return f.Source + ": " + f.Cause + "; " + f.Advice }

// Effort is how a solve went. A value that is not known is nil.
type Effort struct {
	Status    Status        `json:"status"`
	Objective *float64      `json:"objective"`
	Bound     *float64      `json:"bound"`
	Gap       *float64      `json:"gap"`
	Nodes     int64         `json:"nodes"`
	Conflicts int64         `json:"conflicts"`
	Time      time.Duration `json:"time_ns"`
	History   []Progress    `json:"history"`
}

// WithReport has Solve fill in the report, also if it ends without a solution.
// The search is the same, except that it leaves time for prices as with WithDuals.
func WithReport(report *Report) Option {
	return checked(report != nil, "the report must be a pointer to one", report, func(s *settings) { s.reportTo = report })
}

// Describe returns the part of the report on p that needs no solve.
func Describe(p *model.Problem) (*Report, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return newSurvey(p, nil).report(), nil
}
