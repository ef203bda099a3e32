// Package study repeats the experiments of Witzig and Gleixner's
// "Conflict-Driven Heuristics for Mixed Integer Programming": it solves models
// under several settings and seeds, keeps the results in a journal, and writes
// the paper's tables and figures from them.
package study

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom-mip/fathom/heur"
)

// OwnMix is the study's name for Fathom's own choice of heuristics.
const OwnMix = "fathom"

// Limits ends a solve. Results under different Limits are never compared.
type Limits struct {
	Seconds float64 `json:"time_limit"`
	Work    int64   `json:"work_limit,omitempty"` // 0 is none
}

// Job is one solve.
type Job struct {
	Model string `json:"model"` // the path of its file
	// Setting is OwnMix or one of the paper's, optionally followed by @κ.
	Setting string `json:"setting"`
	Seed    uint64 `json:"seed"`
	Limits
}

// Observation is the result of a Job.
type Observation struct {
	Version int `json:"version"`
	Job
	// Error says why there is no result: a crash or an unreadable file.
	Error string `json:"error,omitempty"`

	Status       string   `json:"status,omitempty"`
	Maximize     bool     `json:"maximize,omitempty"`
	Objective    *float64 `json:"objective,omitempty"`
	Time         float64  `json:"seconds"`     // of the solve, by the clock
	CPU          float64  `json:"cpu_seconds"` // of the whole process
	Effort       int64    `json:"work"`
	Nodes        int64    `json:"nodes"`
	LPIterations int64    `json:"lp_iterations"`

	Heuristics map[string]Record `json:"heuristics,omitempty"`
	History    []Moment          `json:"history,omitempty"`
}

// Record is what one heuristic did in one solve.
type Record struct {
	Calls        int64 `json:"calls"`
	Solutions    int64 `json:"solutions,omitempty"`
	Improving    int64 `json:"improving,omitempty"`
	Best         int64 `json:"best,omitempty"`
	Conflicts    int64 `json:"conflicts,omitempty"`
	PathLength   int64 `json:"path_length,omitempty"`
	LPIterations int64 `json:"lp_iterations,omitempty"`
	// The first release's journals lack these.
	Work       int64 `json:"work,omitempty"`
	Prunings   int64 `json:"prunings,omitempty"`
	Deductions int64 `json:"deductions,omitempty"`
}

// Moment is the state of a solve from some time on. A missing value is nil.
type Moment struct {
	Time      float64  `json:"t"`
	Work      int64    `json:"w"`
	Objective *float64 `json:"objective,omitempty"`
	Bound     *float64 `json:"bound,omitempty"`
}

// solved reports whether the solve ended by itself.
func (o *Observation) solved() bool {
	return o.Status == "optimal" || o.Status == "infeasible" || o.Status == "unbounded"
}

// treeIterations counts the LP iterations outside heuristics.
func (o *Observation) treeIterations() int64 {
	count := o.LPIterations
	for _, r := range o.Heuristics {
		count -= r.LPIterations
	}
	return count
}

// Settings returns the names of all settings.
func Settings() []string { return append(heur.Settings(), OwnMix) }

// parseSetting splits NAME or NAME@κ.
func parseSetting(setting string) (heur.Config, error) {
	name, kappa, hasKappa := strings.Cut(setting, "@")
	if !slices.Contains(Settings(), name) {
		return heur.Config{}, fmt.Errorf("unknown setting %q: choose from %s", name, strings.Join(Settings(), ", "))
	}
	c := heur.Config{KappaSet: hasKappa}
	if name != OwnMix {
		c.Setting = name
	}
	if hasKappa {
		var err error
		if c.Kappa, err = strconv.ParseFloat(kappa, 64); err != nil {
			return c, fmt.Errorf("setting %q: %q after @ is not a number", setting, kappa)
		}
	}
	if err := c.Validate(); err != nil {
		return c, fmt.Errorf("setting %q: %w", setting, err)
	}
	return c, nil
}
