// Package bench times solvers' commands on model files, and compares them.
package bench

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"time"
)

// The statuses that settle a model. Any other is a limit or a failure.
const (
	Optimal    = "optimal"
	Infeasible = "infeasible"
	Unbounded  = "unbounded"
	Unsolved   = "unsolved"
)

// Answer is what a solver said about a model.
type Answer struct {
	Status    string   `json:"status"`
	Objective *float64 `json:"objective"`
}

// Solved reports whether the answer settles the model.
func (a Answer) Solved() bool {
	return a.Status == Optimal || a.Status == Infeasible || a.Status == Unbounded
}

// Terms are the same for every solver.
type Terms struct {
	Limit time.Duration
	Gap   float64
}

// Solver knows how to start one program, and how to understand it.
type Solver struct {
	Name, Program string
	Args          func(file string, t Terms) []string
	Parse         func(output []byte) Answer
	// Files, if not nil, gives the files to put in the working directory, by name.
	Files func(t Terms) map[string]string
}

// Fathom returns the Solver for a fathom command, on one thread unless the extra flags say otherwise.
func Fathom(program string, extra []string) Solver {
	return Solver{
		Name: "fathom", Program: program,
		Args: func(file string, t Terms) []string {
			return append([]string{"solve", file, "--json", "--threads", "1", "--time-limit", t.Limit.String(), "--gap", fmt.Sprint(t.Gap)}, extra...)
		},
		Parse: func(output []byte) (a Answer) {
			if json.Unmarshal(output, &a) != nil {
				return Answer{Status: Unsolved}
			}
			return a
		},
	}
}

// Peers returns the other solvers that can be compared, each on one thread.
func Peers() []Solver {
	return []Solver{{
		Name: "highs", Program: "highs",
		Files: func(t Terms) map[string]string {
			return map[string]string{"highs.opt": fmt.Sprintf("mip_rel_gap = %v\ntime_limit = %v\nparallel = off\n", t.Gap, t.Limit.Seconds())}
		},
		Args:  func(file string, _ Terms) []string { return []string{"--options_file", "highs.opt", file} },
		Parse: logParser(`(?i)status\s*:?\s*%s\s*$`, "optimal", "infeasible", "unbounded", `(?:Primal bound|Objective value\s*:)\s+(\S+)`),
	}, {
		Name: "scip", Program: "scip",
		Args: func(file string, t Terms) []string {
			return []string{"-c", fmt.Sprintf("set limits time %v set limits gap %v read %s optimize quit", t.Limit.Seconds(), t.Gap, file)}
		},
		Parse: logParser(`^SCIP Status.*\[%s\]`, "(?:optimal solution found|gap limit reached)", "infeasible", "unbounded", `^Primal Bound\s*:\s*(\S+)`),
	}, {
		Name: "cbc", Program: "cbc",
		Args: func(file string, t Terms) []string {
			return []string{file, "-timeMode", "elapsed", "-seconds", fmt.Sprint(t.Limit.Seconds()), "-ratioGap", fmt.Sprint(t.Gap), "-solve"}
		},
		Parse: logParser(`(?i)^%s`, "(?:result - optimal|optimal objective)",
			"(?:(?:result - |problem is |pre-processing says ).*infeasible|primal ?infeasible)",
			"(?:(?:result - |problem is ).*unbounded|dual ?infeasible)", `^(?:Objective value:|Optimal objective)\s+(\S+)`),
	}}
}

// logParser finds a status by putting each of three patterns into a frame, and the objective's last mention.
func logParser(frame, optimal, infeasible, unbounded, objective string) func([]byte) Answer {
	return func(log []byte) Answer {
		says := func(pattern string) bool { return regexp.MustCompile("(?m)" + fmt.Sprintf(frame, pattern)).Match(log) }
		switch {
		case says(optimal):
			if all := regexp.MustCompile("(?m)"+objective).FindAllSubmatch(log, -1); len(all) > 0 {
				if value, err := strconv.ParseFloat(string(all[len(all)-1][1]), 64); err == nil {
					return Answer{Optimal, &value}
				}
			}
		case says(infeasible):
			return Answer{Status: Infeasible}
		case says(unbounded):
			return Answer{Status: Unbounded}
		}
		return Answer{Status: Unsolved}
	}
}
