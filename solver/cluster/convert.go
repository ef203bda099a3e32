package cluster

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"reflect"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// A value travels as its index in one of these lists, so their order is part of the format.
var (
	statusCodes = []search.Status{
		search.Optimal, search.Infeasible, search.Unbounded, search.Stopped, search.NodeLimit, search.WorkLimit, search.MemoryLimit, search.Interrupted, search.Unsure,
	}
	basisCodes = []simplex.VarStatus{simplex.Basic, simplex.AtLower, simplex.AtUpper, simplex.AtZero}
	kindCodes  = []model.Kind{model.Continuous, model.Integer, model.SemiContinuous, model.SemiInteger}
)

// The fields of a problem that travel, and those that a search can do without.
// A problem that uses any other is refused, so that no worker solves a different one.
var (
	sentFields = []string{"Maximize", "Offset", "Cost", "ColLower", "ColUpper", "Kinds", "Rows", "RowLower", "RowUpper", "Indicators", "Sets", "Globals", "Quadratic"}
	keptFields = []string{"Name", "Labels", "Further"}
)

// sendable returns an error if the format has no place for a part of p.
func sendable(p *model.Problem) error {
	for field, value := range reflect.ValueOf(*p).Fields() {
		empty := value.IsZero() || value.Kind() == reflect.Slice && value.Len() == 0
		if !empty && !slices.Contains(sentFields, field.Name) && !slices.Contains(keptFields, field.Name) {
			return fmt.Errorf("cluster: a problem with %s cannot be sent to workers; solve it without the cluster", field.Name)
		}
	}
	return nil
}

// malformedError marks a message that no second reading will mend.
type malformedError struct{ error }

// converter translates between the engine's types and the format's, and keeps the first fault.
type converter struct{ err error }

func encodeTask(t *task) ([]byte, error)             { return encode(t, (*converter).packTask) }
func encodeReport(r *report) ([]byte, error)         { return encode(r, (*converter).packReport) }
func encodeProblem(p *model.Problem) ([]byte, error) { return encode(p, (*converter).packProblem) }

func decodeTask(data []byte) (*task, error)     { return decode(data, (*converter).unpackTask) }
func decodeReport(data []byte) (*report, error) { return decode(data, (*converter).unpackReport) }
func decodeProblem(data []byte) (*model.Problem, error) {
	return decode(data, (*converter).unpackProblem)
}

func encode[T, Wire any](value *T, pack func(*converter, *T) *Wire) ([]byte, error) {
	var c converter
	body := pack(&c, value)
	if c.err != nil {
		return nil, c.err
	}
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(body)
	return data.Bytes(), err
}

func decode[T, Wire any](data []byte, unpack func(*converter, *Wire) *T) (*T, error) {
	body := new(Wire)
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(body); err != nil {
		return nil, malformedError{fmt.Errorf("its body cannot be decoded: %w", err)}
	}
	var c converter
	value := unpack(&c, body)
	if c.err != nil {
		return nil, malformedError{c.err}
	}
	return value, nil
}

func each[From, To any](from []From, convert func(From) To) []To {
	if from == nil {
		return nil
	}
	to := make([]To, len(from))
	for k, v := range from {
		to[k] = convert(v)
	}
	return to
}

func codeOf[T comparable](c *converter, codes []T) func(T) uint8 {
	return func(value T) uint8 {
		code := slices.Index(codes, value)
		if code < 0 && c.err == nil {
			c.err = fmt.Errorf("cluster: format %s has no code for the %T %v", wireVersion, value, value)
		}
		return uint8(code)
	}
}

func valueOf[T any](c *converter, codes []T, what string) func(uint8) T {
	return func(code uint8) T {
		if int(code) < len(codes) {
			return codes[code]
		}
		if c.err == nil {
			c.err = fmt.Errorf("%d is no %s", code, what)
		}
		return codes[0]
	}
}

func (c *converter) packTask(t *task) *wireTask {
	w := &wireTask{
		Gap: t.Gap, Seed: t.Seed, NodeLimit: t.NodeLimit, WorkLimit: t.WorkLimit, MemoryLimit: t.MemoryLimit, TimeLimit: t.TimeLimit,
		Setting: t.Setting, Kappa: t.Kappa, KappaSet: t.KappaSet, FirstSolution: t.FirstSolution, Off: t.Off,
		Starts: t.Starts, Known: t.Known, Basis: each(t.Basis, codeOf(c, basisCodes)),
	}
	if t.Problem != nil {
		w.Problem = c.packProblem(t.Problem)
	}
	if s := t.Subtree; s != nil {
		w.Subtree = &wireSubtree{Cols: s.Cols, Lower: s.Lower, Upper: s.Upper, Bound: s.Bound}
	}
	return w
}

func (c *converter) unpackTask(w *wireTask) *task {
	t := &task{
		Gap: w.Gap, Seed: w.Seed, NodeLimit: w.NodeLimit, WorkLimit: w.WorkLimit, MemoryLimit: w.MemoryLimit, TimeLimit: w.TimeLimit,
		Setting: w.Setting, Kappa: w.Kappa, KappaSet: w.KappaSet, FirstSolution: w.FirstSolution, Off: w.Off,
		Starts: w.Starts, Known: w.Known, Basis: each(w.Basis, valueOf(c, basisCodes, "place in a basis")),
	}
	if w.Problem != nil {
		t.Problem = c.unpackProblem(w.Problem)
	}
	if s := w.Subtree; s != nil {
		t.Subtree = &search.Subtree{Cols: s.Cols, Lower: s.Lower, Upper: s.Upper, Bound: s.Bound}
	}
	return t
}

func (c *converter) packProblem(p *model.Problem) *wireProblem {
	if c.err == nil {
		c.err = sendable(p)
	}
	return &wireProblem{
		Maximize: p.Maximize, Offset: p.Offset, Cost: p.Cost, ColLower: p.ColLower, ColUpper: p.ColUpper, Kinds: each(p.Kinds, codeOf(c, kindCodes)),
		Rows: wireMatrix{Start: p.Rows.Start, Index: p.Rows.Index, Value: p.Rows.Value}, RowLower: p.RowLower, RowUpper: p.RowUpper,
		Indicators: each(p.Indicators, func(i model.Indicator) wireIndicator { return wireIndicator(i) }),
		Sets:       each(p.Sets, func(s model.OrderedSet) wireSet { return wireSet{Order: s.Order, Cols: s.Cols} }),
		Globals:    each(p.Globals, c.packGlobal),
		Quadratic:  wireMatrix(p.Quadratic),
	}
}

func (c *converter) unpackProblem(w *wireProblem) *model.Problem {
	return &model.Problem{
		Maximize: w.Maximize, Offset: w.Offset, Cost: w.Cost, ColLower: w.ColLower, ColUpper: w.ColUpper, Kinds: each(w.Kinds, valueOf(c, kindCodes, "kind of column")),
		Rows: model.Matrix{Start: w.Rows.Start, Index: w.Rows.Index, Value: w.Rows.Value}, RowLower: w.RowLower, RowUpper: w.RowUpper,
		Indicators: each(w.Indicators, func(i wireIndicator) model.Indicator { return model.Indicator(i) }),
		Sets:       each(w.Sets, func(s wireSet) model.OrderedSet { return model.OrderedSet{Order: s.Order, Cols: s.Cols} }),
		Globals:    each(w.Globals, c.unpackGlobal),
		Quadratic:  model.Matrix(w.Quadratic),
	}
}

func (c *converter) packReport(r *report) *wireReport {
	w := &wireReport{Progress: packProgress(r.Progress), Solution: (*wireSolution)(r.Solution)}
	if o := r.Outcome; o != nil {
		w.Outcome = &wireOutcome{
			Status: codeOf(c, statusCodes)(o.Status), Objective: o.Objective, Bound: o.Bound, Source: o.Source,
			Ray: o.Ray, Duals: o.Duals, ReducedCosts: o.ReducedCosts, FarkasRay: o.FarkasRay, Basis: each(o.Start.Basis, codeOf(c, basisCodes)),
			Nodes: o.Nodes, LPIterations: o.LPIterations, Work: o.Work, Conflicts: o.Conflicts, Restarts: o.Restarts,
			PresolvedRows: o.PresolvedRows, PresolvedCols: o.PresolvedCols, RootBound: o.RootBound, Excluded: o.Excluded,
			Parts: each(o.Parts, packPart), Heuristics: each(o.Heuristics, packHeuristic), History: each(o.History, packProgress),
		}
	}
	return w
}

func (c *converter) unpackReport(w *wireReport) *report {
	r := &report{Progress: unpackProgress(w.Progress), Solution: (*found)(w.Solution)}
	if o := w.Outcome; o != nil {
		r.Outcome = &search.Outcome{
			Status: valueOf(c, statusCodes, "status")(o.Status), Objective: o.Objective, Bound: o.Bound, Source: o.Source,
			Ray: o.Ray, Duals: o.Duals, ReducedCosts: o.ReducedCosts, FarkasRay: o.FarkasRay,
			Start: search.WarmStart{Basis: each(o.Basis, valueOf(c, basisCodes, "place in a basis"))},
			Nodes: o.Nodes, LPIterations: o.LPIterations, Work: o.Work, Conflicts: o.Conflicts, Restarts: o.Restarts,
			PresolvedRows: o.PresolvedRows, PresolvedCols: o.PresolvedCols, RootBound: o.RootBound, Excluded: o.Excluded,
			Parts: each(o.Parts, unpackPart), Heuristics: each(o.Heuristics, unpackHeuristic), History: each(o.History, unpackProgress),
		}
	}
	return r
}

func packProgress(p search.Progress) wireProgress {
	return wireProgress{
		Time: p.Time, Nodes: p.Nodes, Open: p.Open, LPIterations: p.LPIterations, Work: p.Work, Objective: p.Objective, Bound: p.Bound, Source: p.Source,
	}
}

func unpackProgress(w wireProgress) search.Progress {
	return search.Progress{
		Time: w.Time, Nodes: w.Nodes, Open: w.Open, LPIterations: w.LPIterations, Work: w.Work, Objective: w.Objective, Bound: w.Bound, Source: w.Source,
	}
}

func packPart(p work.Record) wirePart {
	return wirePart{Name: p.Name, Calls: p.Calls, Found: p.Found, Time: p.Time}
}

func unpackPart(w wirePart) work.Record {
	return work.Record{Name: w.Name, Calls: w.Calls, Found: w.Found, Time: w.Time}
}

func packHeuristic(h work.Record) wireHeuristic {
	return wireHeuristic{
		Name: h.Name, Calls: h.Calls, Solutions: h.Found, Improving: h.Improving, Conflicts: h.Conflicts,
		PathLength: h.PathLength, LPIterations: h.LPIterations, Work: h.Work, Time: h.Time, Prunings: h.Prunings, Deductions: h.Deductions,
	}
}

func unpackHeuristic(w wireHeuristic) work.Record {
	return work.Record{
		Name: w.Name, Calls: w.Calls, Found: w.Solutions, Improving: w.Improving, Conflicts: w.Conflicts,
		PathLength: w.PathLength, LPIterations: w.LPIterations, Work: w.Work, Time: w.Time, Prunings: w.Prunings, Deductions: w.Deductions,
	}
}
