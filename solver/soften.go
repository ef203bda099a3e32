package solver

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/soft"
	"github.com/fathom-mip/fathom/model"
)

// Soft names requirements that may be broken, and says what that costs.
type Soft = model.Soft

// Compromise is a point that may break soft requirements. It is a solution only if Broken is empty.
type Compromise struct {
	X []float64
	// Broken has each broken requirement once, with its first row and the total over its rows.
	Broken []Violation
	// Penalties has the penalty at each priority, the highest first. No point has a first penalty below Bound.
	Penalties []float64
	Bound     float64
	// Objective is the value at X of the problem's own first objective.
	Objective float64
	// Proven says that no limit ended the search, so that no point is better by more than the gap.
	Proven   bool
	Warnings []string
	Stats    Stats
}

// Soften returns the point that breaks the soft requirements of p least and
// meets all the others. With an empty list every requirement is soft; the
// bounds and kinds of columns, ordered sets and lazy rows never are.
//
// It minimises the penalties by priority, then how far the counted requirements
// are broken, and then optimises the objectives of p. The errors are those of
// Solve. WithSolutions, WithBest and WithTarget have no effect.
func Soften(ctx context.Context, p *model.Problem, list []Soft, options ...Option) (*Compromise, error) {
	began := time.Now()
	if err := p.Validate(); err != nil {
		return nil, err
	}
	rules, err := soft.New(list)
	if err != nil {
		return nil, fmt.Errorf("solver: %w", err)
	}
	plain := p.Unstrengthened()
	groups, groupOf := softGroups(plain, rules)
	if err := rules.Unused(); err != nil {
		return nil, fmt.Errorf("solver: %w", err)
	}
	q := elastic(plain, groups, groupOf, rules.Levels())
	own := always(func(s *settings) {
		s.onSolution, s.best, s.target, s.elapsed = nil, 1, nil, s.elapsed+time.Since(began)
	})
	res, err := Solve(ctx, q, append(slices.Clip(options), own)...)
	if err != nil {
		return nil, err
	}
	x := slices.Clip(res.X[:p.NumCols()])
	c := &Compromise{
		X: x, Penalties: make([]float64, rules.Levels()), Objective: verify.New(p).Objective(x),
		Proven: res.Status == Optimal, Warnings: res.Warnings, Stats: res.Stats,
	}
	amounts := map[*softGroup]float64{}
	for _, v := range verify.New(plain).All(x) {
		if v.Kind == verify.Row {
			amounts[groupOf[v.Index]] += v.Amount
		}
	}
	for _, g := range groups {
		if amount := amounts[g]; amount > 0 {
			c.Broken = append(c.Broken, Violation{Label: p.RowLabel(g.first), Row: g.first, Col: -1, Amount: amount})
			c.Penalties[g.Level] += g.Of(amount)
		}
	}
	c.Bound = min(max(res.Bound, 0), c.Penalties[0])
	return c, nil
}

// softGroup is a soft requirement.
type softGroup struct {
	soft.Penalty
	first  int     // row
	slacks []int32 // columns by which its rows may be broken
}

// softGroups returns the soft requirements, and the one that each row is part of or nil.
func softGroups(p *model.Problem, rules *soft.Rules) (groups, groupOf []*softGroup) {
	groupOf = make([]*softGroup, p.NumRows())
	known := map[string]*softGroup{}
	for i := range groupOf {
		label := p.RowLabel(i)
		if label.Auxiliary {
			continue
		}
		if penalty, ok := rules.Find(label); ok {
			id := soft.Identity(label)
			if known[id] == nil {
				known[id] = &softGroup{Penalty: penalty, first: i}
				groups = append(groups, known[id])
			}
			groupOf[i] = known[id]
		}
	}
	return groups, groupOf
}

// elastic returns p with a slack on each side of a soft row, and the penalties
// before its own objectives (Brown and Graves's elastic programming).
func elastic(p *model.Problem, groups, groupOf []*softGroup, levels int) *model.Problem {
	q := extensible(p)
	q.Labels = extendedLabels{p}
	q.Rows = model.Matrix{}
	var row model.Row
	for i, g := range groupOf {
		index, value := p.Rows.Row(i)
		row.Index, row.Value = append(row.Index[:0], index...), append(row.Value[:0], value...)
		stretch := func(coef, most float64) {
			if most > 0 {
				slack := addColumn(q, model.Continuous, 0, 0, most)
				row.Index, row.Value, g.slacks = append(row.Index, slack), append(row.Value, coef), append(g.slacks, slack)
			}
		}
		if g != nil {
			least, most := activityRange(p, index, value)
			stretch(1, p.RowLower[i]-least) // NaN if both are infinite
			stretch(-1, most-p.RowUpper[i])
		}
		q.Rows.Append(row.Index, row.Value)
	}

	// After the levels comes how far the counted requirements are broken.
	penalties := make([]model.Row, levels+1)
	charge := func(level int, j int32, weight float64) {
		penalties[level].Index, penalties[level].Value = append(penalties[level].Index, j), append(penalties[level].Value, weight)
	}
	for _, g := range groups {
		level := g.Level
		if g.Count && len(g.slacks) > 0 {
			broken := addColumn(q, model.Integer, 0, 0, 1)
			charge(level, broken, g.Weight)
			for _, slack := range g.slacks {
				q.Indicators = append(q.Indicators, model.Indicator{Row: int32(q.NumRows()), Col: broken})
				addRow(q, model.Row{Index: []int32{slack}, Value: []float64{1}, Lower: math.Inf(-1)})
			}
			level = levels
		}
		for _, slack := range g.slacks {
			charge(level, slack, g.Weight)
		}
	}
	var objectives []model.Objective
	for level, terms := range penalties {
		if level == 0 || len(terms.Index) > 0 {
			cost := make([]float64, q.NumCols())
			for k, j := range terms.Index {
				cost[j] = terms.Value[k]
			}
			objectives = append(objectives, model.Objective{Cost: cost})
		}
	}
	if _, largest := extremes(q.Cost); largest > 0 || isQuadratic(q) {
		objectives = append(objectives, model.Objective{Maximize: q.Maximize, Offset: q.Offset, Cost: q.Cost, Quadratic: q.Quadratic})
	}
	q.Quadratic = model.Matrix{}
	q.Maximize, q.Offset, q.Cost, q.Further = false, 0, objectives[0].Cost, slices.Concat(objectives[1:], q.Further)
	return q
}

// activityRange returns the least and the greatest value that the columns' bounds allow a row.
func activityRange(p *model.Problem, index []int32, value []float64) (least, most float64) {
	for k, j := range index {
		low, high := termRange(p, j, value[k])
		least, most = least+low, most+high
	}
	return least, most
}

func termRange(p *model.Problem, j int32, coef float64) (least, most float64) {
	if coef == 0 {
		return 0, 0
	}
	a, b := coef*p.ColLower[j], coef*p.ColUpper[j]
	if p.Kinds[j].Semi() {
		return min(a, b, 0), max(a, b, 0)
	}
	return min(a, b), max(a, b)
}

// extendedLabels describes a problem that has more rows and columns than p, all auxiliary.
type extendedLabels struct{ p *model.Problem }

func (l extendedLabels) Row(i int) model.Label {
	if i < l.p.NumRows() {
		return l.p.RowLabel(i)
	}
	return model.Label{Name: "soft", Key: []any{i}, Auxiliary: true}
}

func (l extendedLabels) Col(j int) model.Label {
	if j < l.p.NumCols() {
		return l.p.ColLabel(j)
	}
	return model.Label{Name: "aux", Key: []any{j}, Auxiliary: true}
}
