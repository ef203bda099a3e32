package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom-mip/fathom/internal/soft"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
	"github.com/fathom-mip/fathom/solver/htmlreport"
)

// questions is the flags that ask about the model, beyond its solution.
type questions struct {
	ranges, byStem, fewest bool
	page                   string
	soft                   []string
}

func (q *questions) register(f *pflag.FlagSet) {
	f.BoolVar(&q.ranges, "ranges", false, "report how far each right-hand side and each cost may move (sensitivity analysis)")
	f.StringArrayVar(&q.soft, "soft", nil, "if the model is infeasible, break these `rows` least: NAME[=WEIGHT][@PRIORITY], with * for any text")
	f.BoolVar(&q.fewest, "fewest", false, "with --soft, break the fewest rows, not the least in total")
	f.BoolVar(&q.byStem, "report", false, "report size, big-Ms, effort and prices by the stem of the names, and likely causes of a slow solve")
	f.StringVar(&q.page, "html", "", "write that report to `file` as a web page")
}

// check refuses flags that cannot work, before any time is spent.
func (q *questions) check(modelPath string) error {
	switch {
	case q.fewest && len(q.soft) == 0:
		return errors.New("--fewest needs --soft; --soft '*' lets every row break")
	case q.page == StandardStream:
		return errors.New("--html needs a file, because the result goes to standard output")
	case q.page != "":
		return checkOutput(q.page, modelPath)
	}
	return nil
}

// options returns those that the solve needs to answer the questions. It fills in stems.
func (q *questions) options(p *model.Problem, stems *solver.Report) (options []solver.Option, err error) {
	if q.ranges {
		options = append(options, solver.WithRanges())
	}
	if q.byStem || q.page != "" {
		options = append(options, solver.WithReport(stems))
	}
	if len(q.soft) == 0 {
		return options, nil
	}
	rules, err := soft.New(q.softRows())
	if err != nil {
		return nil, fmt.Errorf("--soft: %w", err)
	}
	for i := range p.NumRows() {
		rules.Find(p.RowLabel(i))
	}
	if err := rules.Unused(); err != nil {
		return nil, fmt.Errorf("--soft: %w", err)
	}
	return options, nil
}

// softRows reads each NAME[=WEIGHT][@PRIORITY]. An = or @ that no number follows is part of the name.
func (q *questions) softRows() []solver.Soft {
	list := make([]solver.Soft, len(q.soft))
	for k, text := range q.soft {
		s := solver.Soft{Count: q.fewest}
		if at := strings.LastIndex(text, "@"); at >= 0 {
			if priority, err := strconv.Atoi(text[at+1:]); err == nil {
				text, s.Priority = text[:at], priority
			}
		}
		if at := strings.LastIndex(text, "="); at >= 0 {
			if weight, err := strconv.ParseFloat(text[at+1:], 64); err == nil {
				text, s.Weight = text[:at], weight
			}
		}
		s.Name = text
		list[k] = s
	}
	return list
}

// answers is what the questions add to a Report.
type answers struct {
	RowsDown  byName `json:"rhs_down,omitzero"`
	RowsUp    byName `json:"rhs_up,omitzero"`
	CostsDown byName `json:"cost_down,omitzero"`
	CostsUp   byName `json:"cost_up,omitzero"`

	LeastViolation *leastViolation `json:"least_violation,omitempty"`
	Stems          *solver.Report  `json:"report,omitempty"`
}

type leastViolation struct {
	Broken    byName    `json:"broken"`
	Penalties []float64 `json:"penalties"`
	Proven    bool      `json:"proven"`
	Objective float64   `json:"objective"`
	Values    byName    `json:"values,omitzero"`
}

// answer adds the answers to the report, and writes the page.
func (s *Solve) answer(ctx context.Context, r *Report, p *model.Problem, result *solver.Result, stems *solver.Report, options []solver.Option) error {
	r.RowsDown, r.RowsUp = splitRanges(result.RowRanges, rowNames(p))
	r.CostsDown, r.CostsUp = splitRanges(result.CostRanges, colNames(p))
	if s.byStem {
		r.Stems = stems
	}
	if result.Status == solver.Infeasible && len(s.soft) > 0 {
		if c, err := solver.Soften(ctx, p, s.softRows(), options...); err != nil {
			r.explanation = "with the --soft rows free, " + strings.ReplaceAll(err.Error(), "\n\t", " | ")
			r.Warnings = append(r.Warnings, r.explanation)
		} else {
			r.LeastViolation, r.explanation = describeCompromise(p, c, s.show), ""
		}
	}
	if s.page == "" {
		return nil
	}
	var page bytes.Buffer
	if err := htmlreport.Write(&page, stems, nil); err != nil {
		return err
	}
	return os.WriteFile(s.page, page.Bytes(), 0o666)
}

func splitRanges(ranges []model.Range, name func(int) string) (down, up byName) {
	for k, r := range ranges {
		down, up = append(down, namedValue{name(k), r.Down}), append(up, namedValue{name(k), r.Up})
	}
	return down, up
}

func describeCompromise(p *model.Problem, c *solver.Compromise, values bool) *leastViolation {
	l := &leastViolation{Broken: byName{}, Penalties: c.Penalties, Proven: c.Proven, Objective: c.Objective}
	rows, cols := rowNames(p), colNames(p)
	for _, v := range c.Broken {
		l.Broken = append(l.Broken, namedValue{rows(v.Row), v.Amount})
	}
	for j, v := range c.X {
		if values && v != 0 {
			l.Values = append(l.Values, namedValue{cols(j), v})
		}
	}
	return l
}

func (a *answers) writeText(out io.Writer, table func(heading string, first, second byName)) {
	table("row\tmay fall by\tmay rise by", a.RowsDown, a.RowsUp)
	table("cost of\tmay fall by\tmay rise by", a.CostsDown, a.CostsUp)
	if l := a.LeastViolation; l != nil {
		Printf(out, "\nThe plan that breaks least is NOT feasible. Its objective is %s.\n", number(l.Objective, resultDigits))
		if len(l.Broken) == 0 {
			Printf(out, "It breaks no row by more than the tolerance, so the model is infeasible by very little.\n")
		}
		if !l.Proven {
			Printf(out, "A limit ended the search, so another may break less.\n")
		}
		table("row\tbroken by", l.Broken, nil)
		table("column\tvalue in that plan", l.Values, nil)
	}
	if a.Stems != nil {
		Printf(out, "\n%v", a.Stems)
	}
}
