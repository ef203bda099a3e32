package solver

import (
	"encoding/json"
	"math"
	"time"
)

// Stats describes the effort of a solve. Counts include the searches for a
// start, further objectives, alternatives, duals and explanations. Durations
// are nanoseconds in JSON.
type Stats struct {
	Time         time.Duration `json:"time_ns"`
	Nodes        int64         `json:"nodes"`
	LPIterations int64         `json:"lp_iterations"`
	// Work counts about one unit for each nonzero touched, and is the same on every run.
	Work      int64 `json:"work"`
	Conflicts int64 `json:"conflicts"`
	Restarts  int64 `json:"restarts"`

	PresolvedRows int `json:"presolved_rows"`
	PresolvedCols int `json:"presolved_cols"`
	// RootBound is the bound before any branching, if there was one.
	RootBound *float64 `json:"root_bound"`

	Heuristics map[string]HeuristicStats `json:"heuristics"`
	Parts      []PartStats               `json:"parts"`

	// History follows the search for the first objective: its first and last
	// moments, each new solution, and a sample of the bound's changes.
	History []Progress `json:"history"`
	// PrimalIntegral and DualIntegral are Integrals(History, Result.Objective).
	PrimalIntegral float64 `json:"primal_integral"`
	DualIntegral   float64 `json:"dual_integral"`
}

// HeuristicStats is the record of one primal heuristic.
type HeuristicStats struct {
	Calls        int64         `json:"calls"`
	Solutions    int64         `json:"solutions"`   // feasible points found
	Improving    int64         `json:"improving"`   // those that were the best so far
	Best         int64         `json:"best"`        // 1 if it found the final solution
	Conflicts    int64         `json:"conflicts"`   // conflict constraints created
	PathLength   int64         `json:"path_length"` // a dive's roundings, over all calls
	LPIterations int64         `json:"lp_iterations"`
	Work         int64         `json:"work"`
	Time         time.Duration `json:"time_ns"`
	// Prunings and Deductions count the dead ends that its conflicts later showed the tree, and the bounds that they tightened there.
	Prunings   int64 `json:"prunings,omitempty"`
	Deductions int64 `json:"deductions,omitempty"`
}

// PartStats is the record of one reduction, separator or search technique.
type PartStats struct {
	Name  string        `json:"name"`
	Calls int64         `json:"calls"`
	Found int64         `json:"found"`
	Time  time.Duration `json:"time_ns"`
}

// Progress is a moment of a solve. In JSON an infinite value is a string, "+Inf" or "-Inf".
type Progress struct {
	Time                      time.Duration // since Solve was called
	Nodes, Open, LPIterations int64
	Work                      int64
	Objective, Bound          float64 // infinite while there is none
	Source                    string  // what found a new solution; empty otherwise
}

// Gap returns the relative gap at this moment, as Result.Gap does.
func (p Progress) Gap() float64 { return relativeGap(p.Objective, p.Bound) }

type progressJSON struct {
	Time         time.Duration `json:"time_ns"`
	Nodes        int64         `json:"nodes"`
	Open         int64         `json:"open"`
	LPIterations int64         `json:"lp_iterations"`
	Work         int64         `json:"work"`
	Objective    extended      `json:"objective"`
	Bound        extended      `json:"bound"`
	Source       string        `json:"source,omitempty"`
}

// MarshalJSON implements json.Marshaler.
func (p Progress) MarshalJSON() ([]byte, error) {
	return json.Marshal(progressJSON{p.Time, p.Nodes, p.Open, p.LPIterations, p.Work, extended(p.Objective), extended(p.Bound), p.Source})
}

// UnmarshalJSON implements json.Unmarshaler.
func (p *Progress) UnmarshalJSON(data []byte) error {
	var j progressJSON
	err := json.Unmarshal(data, &j)
	*p = Progress{j.Time, j.Nodes, j.Open, j.LPIterations, j.Work, float64(j.Objective), float64(j.Bound), j.Source}
	return err
}

// extended is a number that may be infinite, which JSON's own cannot.
type extended float64

const plusInfinity, minusInfinity = `"+Inf"`, `"-Inf"`

func (e extended) MarshalJSON() ([]byte, error) {
	switch {
	case math.IsInf(float64(e), 1):
		return []byte(plusInfinity), nil
	case math.IsInf(float64(e), -1):
		return []byte(minusInfinity), nil
	}
	return json.Marshal(float64(e))
}

func (e *extended) UnmarshalJSON(data []byte) error {
	switch string(data) {
	case plusInfinity:
		*e = extended(math.Inf(1))
	case minusInfinity:
		*e = extended(math.Inf(-1))
	default:
		return json.Unmarshal(data, (*float64)(e))
	}
	return nil
}

// Integrals returns Berthold's primal integral of a history, in seconds, and
// its counterpart for the bound. Each integrates the relative gap to the
// reference value, which counts as 1 while there is no value or the signs differ.
func Integrals(history []Progress, reference float64) (primal, dual float64) {
	last := Progress{Objective: math.Inf(1), Bound: math.Inf(1)}
	for _, moment := range history {
		seconds := (moment.Time - last.Time).Seconds()
		primal += seconds * min(1, relativeGap(last.Objective, reference))
		dual += seconds * min(1, relativeGap(last.Bound, reference))
		last = moment
	}
	return primal, dual
}
