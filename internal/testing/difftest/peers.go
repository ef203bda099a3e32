package difftest

import (
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom-mip/fathom/model/modelfile"
	"github.com/fathom-mip/fathom/solver"
)

var (
	highsStatus    = regexp.MustCompile(`(?m)[sS]tatus +:? *(Optimal|Infeasible|Unbounded)$`)
	highsObjective = regexp.MustCompile(`(?:Primal bound +|Objective value +: +)(\S+)`)
	scipStatus     = regexp.MustCompile(`\[(optimal|infeasible|unbounded)(?: solution found)?\]`)
	scipObjective  = regexp.MustCompile(`Primal Bound +: (\S+)`)
)

// Peers returns a Reference that asks the programs scip and, where it can read
// the problem, highs. It writes into dir, and knows nothing where they differ.
func Peers(dir string) Reference {
	return func(c *Case) Answer {
		// SCIP does not let a semi-continuous column whose bounds are negative be zero.
		if slices.ContainsFunc(c.Cols, func(col Column) bool { return col.Kind.Semi() && col.Upper < 0 }) {
			return Answer{}
		}
		file := filepath.Join(dir, "case.lp")
		if modelfile.Write(file, c.plain().Problem()) != nil {
			return Answer{}
		}
		scip := ask(dir, scipStatus, scipObjective, "scip", "-c", "set limits time 10", "-c", "read case.lp", "-c", "opt", "-c", "quit")
		if c.needsSCIP() {
			return scip
		}
		highs := ask(dir, highsStatus, highsObjective, "highs", "case.lp", "--time_limit", "10", "--parallel", "off")
		const highsGap = 1e-4
		if highs.Status != scip.Status || math.Abs(highs.Objective-scip.Objective) > highsGap*max(1, math.Abs(scip.Objective)) {
			return Answer{}
		}
		return scip
	}
}

func ask(dir string, status, objective *regexp.Regexp, program string, args ...string) Answer {
	command := exec.Command(program, args...)
	command.Dir = dir
	log, _ := command.Output() // a failure leaves no status in the log
	var answer Answer
	said := status.FindSubmatch(log)
	if said == nil || answer.Status.UnmarshalText([]byte(strings.ToLower(string(said[1])))) != nil || answer.Status != solver.Optimal {
		return answer
	}
	value := objective.FindSubmatch(log)
	if value == nil {
		return Answer{}
	}
	var err error
	if answer.Objective, err = strconv.ParseFloat(string(value[1]), 64); err != nil {
		return Answer{}
	}
	return answer
}

// needsSCIP reports whether the case has constraints that HiGHS does not take.
func (c *Case) needsSCIP() bool {
	return len(c.Sets) > 0 || slices.ContainsFunc(c.Rows, func(r Row) bool { return r.If >= 0 }) ||
		slices.ContainsFunc(c.Cols, func(col Column) bool { return col.Kind.Semi() })
}
