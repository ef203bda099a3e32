package cli

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"text/tabwriter"
	"time"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/model/modelfile"
	"github.com/fathom-mip/fathom/solver"
)

// reportVersion changes when a field of the JSON goes or changes its meaning.
const reportVersion = 1

// resultDigits is how many digits of a result are shown: all but those of roundoff.
const resultDigits = 12

// Report is the outcome of a solve command, as its JSON gives it.
type Report struct {
	Version   int           `json:"version"`
	File      string        `json:"file"`
	Status    solver.Status `json:"status"`
	Objective *float64      `json:"objective"`
	Bound     *float64      `json:"bound"`
	Gap       *float64      `json:"gap"`
	Seconds   float64       `json:"seconds"`

	ReadSeconds float64  `json:"read_seconds"`
	Maximize    bool     `json:"maximize"`
	Rows        int      `json:"rows"`
	Cols        int      `json:"cols"`
	Integers    int      `json:"integers"`
	Nonzeros    int      `json:"nonzeros"`
	Warnings    []string `json:"warnings,omitempty"`

	Start       string    `json:"start,omitempty"`
	Excluded    string    `json:"excluded,omitempty"`
	Conflict    *conflict `json:"conflict,omitempty"`
	Ray         byName    `json:"ray,omitempty"`
	Values      byName    `json:"values,omitzero"`
	Duals       byName    `json:"duals,omitzero"`
	Slacks      byName    `json:"slacks,omitzero"`
	Reduced     byName    `json:"reduced_costs,omitzero"`
	explanation string
	answers

	solver.Stats
	began time.Time
	// For when the report cannot be printed.
	problem  *model.Problem
	solution modelfile.Solution
}

type conflict struct {
	Members     []string `json:"members"`
	Irreducible bool     `json:"irreducible"`
}

// byName is a JSON object that keeps the model's order.
type byName []namedValue

type namedValue struct {
	name  string
	value float64
}

func (b byName) MarshalJSON() ([]byte, error) {
	text := []byte{'{'}
	for k, entry := range b {
		name, nameErr := json.Marshal(entry.name)
		value, valueErr := json.Marshal(finite(entry.value))
		if err := errors.Join(nameErr, valueErr); err != nil {
			return nil, err
		}
		if k > 0 {
			text = append(text, ',')
		}
		text = append(append(append(text, name...), ':'), value...)
	}
	return append(text, '}'), nil
}

func finite(v float64) *float64 {
	if math.IsInf(v, 0) || math.IsNaN(v) {
		return nil
	}
	return new(v + 0)
}

// cutShort turns a limit that was hit while reading into an outcome. Any other error stays one.
func (r *Report) cutShort(err error) (*Report, error) {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		r.Status = solver.TimeLimit
	case errors.Is(err, context.Canceled):
		r.Status = solver.Interrupted
	default:
		return nil, err
	}
	r.Heuristics = map[string]solver.HeuristicStats{}
	r.Seconds = time.Since(r.began).Seconds()
	r.ReadSeconds, r.explanation = r.Seconds, "stopped while reading"
	return r, nil
}

func (r *Report) describe(p *model.Problem, warnings []modelfile.Warning) {
	r.ReadSeconds = time.Since(r.began).Seconds()
	r.Maximize, r.Rows, r.Cols, r.Integers, r.Nonzeros = p.Maximize, p.NumRows(), p.NumCols(), p.NumIntegers(), p.NumNonzeros()
	for _, w := range warnings {
		r.Warnings = append(r.Warnings, w.String())
	}
}

func (r *Report) heading() string {
	sense := "minimise"
	if r.Maximize {
		sense = "maximise"
	}
	return fmt.Sprintf("%s: %d rows, %d columns (%d integer), %d nonzeros", sense, r.Rows, r.Cols, r.Integers, r.Nonzeros)
}

// conclude takes over the result of a solve, and the error that says why it has no solution.
func (r *Report) conclude(p *model.Problem, result *solver.Result, why error) {
	r.Status, r.Stats, r.Excluded = result.Status, result.Stats, result.Excluded
	r.Objective, r.Bound, r.Gap = finite(result.Objective), finite(result.Bound), finite(result.Gap())
	r.problem, r.solution = p, modelfile.Solution{X: result.X, Objective: result.Objective}
	for _, warning := range result.Warnings {
		r.Warnings = append(r.Warnings, Text(warning))
	}
	if result.Start != nil {
		r.Start = result.Start.Outcome.String()
	}
	if e, ok := errors.AsType[*solver.InfeasibleError](why); ok {
		r.explanation = "--explain finds the rows and bounds that conflict"
		if members := e.Members(); len(members) > 0 {
			for k, member := range members {
				members[k] = Text(member)
			}
			r.Conflict, r.explanation = &conflict{members, e.Irreducible}, ""
		}
	}
	if e, ok := errors.AsType[*solver.UnboundedError](why); ok {
		r.explanation = Text(e.Error())
		name := colNames(p)
		for _, c := range e.Columns {
			r.Ray = append(r.Ray, namedValue{name(c.Col), c.Rate})
		}
	}
}

// list adds the vectors that were asked for.
func (r *Report) list(p *model.Problem, result *solver.Result, values, duals bool) {
	named := func(vector []float64, name func(int) string, withZeros bool) byName {
		if vector == nil {
			return nil
		}
		entries := byName{}
		for k, value := range vector {
			if value != 0 || withZeros {
				entries = append(entries, namedValue{name(k), value})
			}
		}
		return entries
	}
	rows, cols := rowNames(p), colNames(p)
	if values {
		r.Values = named(result.X, cols, false)
	}
	if duals {
		r.Duals, r.Slacks = named(result.Duals, rows, true), named(result.Slacks, rows, true)
		r.Reduced = named(result.ReducedCosts, cols, true)
	}
}

func (r *Report) writeJSON(w io.Writer) error {
	r.Version = reportVersion
	return json.NewEncoder(w).Encode(r)
}

func (r *Report) writeText(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	out := tabwriter.NewWriter(buffered, 0, 0, 2, ' ', 0)
	Printf(out, "status\t%v\n", r.Status)
	if r.Objective != nil {
		Printf(out, "objective\t%s\n", number(*r.Objective, resultDigits))
	}
	if r.Bound != nil {
		Printf(out, "bound\t%s\n", number(*r.Bound, resultDigits))
	}
	if r.Gap != nil {
		Printf(out, "gap\t%s\n", percent(*r.Gap))
	}
	Printf(out, "nodes\t%d\nLP iterations\t%d\ntime\t%s\n", r.Nodes, r.LPIterations, seconds(r.Seconds))
	for _, line := range [][2]string{{"start", r.Start}, {"debug solution excluded by", r.Excluded}, {"note", r.explanation}} {
		if line[1] != "" {
			Printf(out, "%s\t%s\n", line[0], line[1])
		}
	}
	if r.Conflict != nil {
		Printf(out, "\nThese cannot all hold:\n")
		for _, member := range r.Conflict.Members {
			Printf(out, "  %s\n", member)
		}
		if !r.Conflict.Irreducible {
			Printf(out, "The search stopped short, so fewer may do.\n")
		}
	}
	table := func(heading string, first, second byName) {
		if len(first) > 0 {
			Printf(out, "\n%s\n", heading)
		}
		for k, entry := range first {
			Printf(out, "%s\t%s", entry.name, number(entry.value, resultDigits))
			if k < len(second) {
				Printf(out, "\t%s", number(second[k].value, resultDigits))
			}
			Printf(out, "\n")
		}
	}
	table("column\tvalue", r.Values, nil)
	table("row\tdual\tslack", r.Duals, r.Slacks)
	table("column\treduced cost", r.Reduced, nil)
	r.answers.writeText(out, table)
	return errors.Join(out.Flush(), buffered.Flush())
}
