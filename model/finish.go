package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/internal/work"
)

// checkInterval is the number of rows between looks at the clock.
const checkInterval = 64

// need says in which directions a definition's column is tied to its value.
type need uint8

const (
	notBelow need = 1 << iota // something gains if the column is smaller
	notAbove                  // something gains if it is larger
)

// placement is the state of one definition in the finishing pass.
type placement struct {
	col       int32 // one more than its column, or 0
	needs     need
	expanded  bool
	expansion Sum // the exact formulation of a product or curve
}

type task struct {
	of   ref
	need need
	tag  Tag
}

// finisher turns what a Builder holds into a Problem by half-reification
// (Feydy, Somogyi and Stuckey). Each row or objective that uses a definition
// asks for it to be enforced in the direction in which that use could cheat,
// and the rows that enforce it ask the same of the definitions within.
type finisher struct {
	*Builder
	meter  *work.Meter
	ranges *ranges

	matrix       terms
	start        []int32
	lower, upper []float64
	indicators   []Indicator
	globals      []global.Constraint
	operandCols  map[Sum]int32 // the columns that stand for sums in those

	placements []placement
	auxiliary  int
	tasks      []task
	defining   ref // the definition whose rows are being written
	digits     map[Sum]binaryExpansion

	quadratic Matrix        // of the last objective
	nonlinear *productTaker // nil if there is no product

	reformulation
	asWritten    bool
	host         *Builder // see RowsFor
	climbing     *ladder  // the ladder whose rows are being written
	branchBounds map[branchKey]interval
	source       boundSource // of the next big-M
	sides        map[[2]Cond]Cond
}

// Finish returns the problem, or the first error met in building it. It may be
// called once, and gives up if ctx ends.
func (b *Builder) Finish(ctx context.Context) (*Problem, error) { return b.finish(ctx, nil) }

func (b *Builder) finish(ctx context.Context, host *Builder) (p *Problem, err error) {
	if b.finished {
		return nil, errors.New("model: Finish was called twice")
	}
	b.finished = true
	if b.err != nil {
		return nil, b.err
	}
	defer func() {
		if cause := recover(); cause == (outOfTime{}) {
			p, err = nil, cmp.Or(ctx.Err(), context.DeadlineExceeded)
		} else if cause != nil {
			p, err = nil, fmt.Errorf("model: a Sum or Cond does not belong to this Builder: %v", cause)
		}
	}()
	f := &finisher{Builder: b, meter: work.New(ctx, time.Time{}), asWritten: ctx.Value(asWrittenKey{}) != nil, host: host}
	defer f.reformulate(f.meter)()
	p, ok := f.run()
	switch {
	case !ok:
		return nil, cmp.Or(ctx.Err(), context.DeadlineExceeded)
	case b.err != nil:
		return nil, b.err
	}
	// Plain rows have been checked as they were written.
	if b.suspect || b.defined || len(p.Sets) > 0 {
		if err := p.Validate(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (f *finisher) run() (*Problem, bool) {
	if f.nonzeros > math.MaxInt32 {
		f.Fail(Tag{}, fmt.Errorf("the rows have %d terms, and a problem holds at most %d", f.nonzeros, math.MaxInt32))
		return nil, true
	}
	rows := f.rows.n
	f.defined = f.implied.n > 0 || len(f.lazy) > 0 && f.definitions.n > 0
	var early func() (*Problem, bool)
	if f.definitions.n == 0 && !f.defined && f.cols >= manyColumns {
		early = f.startColumns()
		defer early() // so that its goroutine does not outlive a run that gives up
	}
	f.matrix = terms{make([]int32, 0, f.nonzeros), make([]float64, 0, f.nonzeros)}
	f.start = make([]int32, 1, rows+1)
	f.lower, f.upper = make([]float64, 0, rows), make([]float64, 0, rows)
	if !f.writeRows() {
		return nil, false
	}
	var goals []terms
	if f.definitions.n > 0 {
		goals = make([]terms, len(f.objectives))
		for k, g := range f.objectives {
			f.flatten(&goals[k], g.sum, Sum{})
		}
	}
	if f.defined {
		f.ranges = f.derive(&Matrix{f.start, f.matrix.index, f.matrix.value}, f.lower, f.upper, &f.forms, f.meter)
		f.resolveRows(0)
		if f.takeProducts(goals); f.err != nil {
			return nil, true
		}
		f.resolveGoals(goals)
		if !f.formulate() {
			return nil, false
		}
	}
	if early != nil {
		return f.complete(early()), true
	}
	return f.complete(f.columns(&f.arena, goals)), true
}

// writeRows moves the pending rows into the matrix, and reports whether time allowed it.
func (f *finisher) writeRows() bool {
	checked := len(f.matrix.index)
	for i := range f.rows.n {
		row := f.rows.at(i)
		f.flatten(&f.matrix, Sum{row.left, row.leftSize, row.leftCoef, 0}, Sum{row.right, row.rightSize, row.rightCoef, 0})
		f.suspect = f.suspect || badBounds(row.lower, row.upper) != ""
		f.start = append(f.start, int32(len(f.matrix.index)))
		f.lower, f.upper = append(f.lower, row.lower), append(f.upper, row.upper)
		if done := len(f.matrix.index) + i; done > checked+pageSize*checkInterval {
			if checked = done; f.meter.Stopped() {
				return false
			}
		}
	}
	f.rows.truncate(0)
	return true
}

// flush writes and resolves the rows that a formulation has asked for.
func (f *finisher) flush() {
	from := len(f.lower)
	f.writeRows()
	f.resolveRows(from)
}

func (f *finisher) resolveRows(from int) {
	for i := from; i < len(f.lower); i++ {
		var tag Tag
		if !f.inLazy {
			tag = *f.book.rows.at(i)
		}
		row := terms{f.matrix.index[f.start[i]:f.start[i+1]], f.matrix.value[f.start[i]:f.start[i+1]]}
		f.resolve(tag, row, !math.IsInf(f.lower[i], -1), !math.IsInf(f.upper[i], 1))
	}
}

// resolve replaces the definitions among t by their columns. The flags say
// whether something holds t up, and down.
func (f *finisher) resolve(tag Tag, t terms, up, down bool) {
	for k, id := range t.index {
		if id+1 < firstDefinition {
			continue
		}
		var needs need
		if positive := t.value[k] > 0; up && down {
			needs = notBelow | notAbove
		} else if up || down {
			if needs = notAbove; positive == down {
				needs = notBelow
			}
		}
		t.index[k] = f.column(tag, id+1, needs)
		if !f.ranges.definitions.isBinary(int(id + 1 - firstDefinition)) {
			t.value[k] *= f.ranges.ofRef(id + 1).unit()
		}
	}
}

func (f *finisher) resolveGoals(goals []terms) {
	tag := f.Site("objective", "")
	for k, g := range f.objectives {
		f.resolve(tag, goals[k], g.maximize, !g.maximize)
	}
	if len(f.lazy) > 0 { // nobody knows yet how lazy rows will use a value
		tag = f.Site("lazy", "")
		for k := range f.definitions.n {
			if d := f.definitions.at(k); d.asValue || d.op > opAnd && (d.op != opWide || max(-d.within.lower, d.within.upper) < huge) {
				if of := firstDefinition + ref(k); !f.nonlinear.holds(of) {
					f.column(tag, of, notBelow|notAbove)
				}
			}
		}
	}
}

func (f *finisher) placement(of ref) *placement {
	f.placements = lengthen(f.placements, f.definitions.n)
	return &f.placements[of-firstDefinition]
}

// column returns the column of a ref, and sees to it that it will meet the needs.
func (f *finisher) column(tag Tag, of ref, needs need) int32 {
	if of < firstDefinition {
		return of - 1
	}
	f.ranges.update()
	at := f.placement(of)
	if of == f.defining || f.climbing != nil && f.rungs[of] == f.climbing && at.col != 0 {
		return at.col - 1
	}
	if f.inLazy {
		if at.col == 0 || needs&^at.needs != 0 {
			f.Fail(tag, errLazyColumn)
			return 0
		}
		return at.col - 1
	}
	if at.col == 0 {
		at.col = f.addAuxiliary(tag, of) + 1
	}
	for _, n := range [...]need{notBelow, notAbove} {
		if needs&^at.needs&n != 0 && !f.definition(of).isLeaf() {
			f.tasks = append(f.tasks, task{of, n, tag.auxiliary()})
		}
	}
	at.needs |= needs
	return at.col - 1
}

func (f *finisher) addAuxiliary(tag Tag, of ref) int32 {
	d, values := f.definition(of), f.ranges.ofRef(of)
	j := int32(f.cols + f.auxiliary)
	f.auxiliary++
	run := columnRun{first: j, op: d.op, of: of, tag: tag.auxiliary(), lower: values.lower / values.unit(), upper: values.upper / values.unit()}
	if d.op == opSum || !(run.lower <= run.upper) || math.IsInf(run.lower, 1) || math.IsInf(run.upper, -1) {
		// Its equation bounds a sum. Otherwise bad data made these bounds, and the row that has it will say so.
		run.lower, run.upper = math.Inf(-1), math.Inf(1)
	}
	if d.op <= opQuotient || d.op == opHelper && values.whole {
		run.kind = Integer
	}
	if d.op > opPair && d.op != opHelper && d.op != opSum {
		f.book.loose = append(f.book.loose, looseColumn{j, math.Inf(-1), math.Inf(1)})
	}
	f.book.runs.push(run)
	return j
}

// formulate writes the requirements that are not linear, and then every
// definition in use. It reports whether time allowed it.
func (f *finisher) formulate() bool {
	f.At("")
	f.learnBranches()
	f.flush()
	for k := range f.implied.n {
		if k%checkInterval == 0 && f.meter.Stopped() {
			return false
		}
		i := *f.implied.at(k)
		f.enforce(i.tag, i.guard, i.holds)
		f.flush()
	}
	f.implied.truncate(0)
	for k := 0; k < len(f.tasks) || len(f.ladders) > 0; k++ {
		if k%checkInterval == 0 && f.meter.Stopped() {
			return false
		}
		if last := len(f.ladders) - 1; k == len(f.tasks) {
			// Only a later ladder's base can need more of the rungs of an earlier one.
			f.defining = 0
			f.writeLadder(f.ladders[last])
			f.ladders, k = f.ladders[:last], k-1
			continue
		}
		f.defining = f.tasks[k].of
		f.At(f.book.sourceOf(f.defining))
		f.tie(f.tasks[k])
		f.flush()
	}
	f.defining, f.tasks = 0, nil
	return !f.meter.Stopped()
}

// complete adds the rows to a problem that has its columns and objectives.
func (f *finisher) complete(p *Problem, finiteCosts bool) *Problem {
	f.suspect = f.suspect || !finiteCosts
	p.Name, p.Labels = f.name, f.book
	p.Rows, p.RowLower, p.RowUpper = Matrix{f.start, f.matrix.index, f.matrix.value}, f.lower, f.upper
	p.Indicators, p.Sets = f.indicators, f.sets
	f.addGlobals(p)
	f.attachQuadratic(p)
	f.oneHots = f.findOneHots()
	f.recordOrderings()
	f.book.cols, f.book.sealed = len(p.Cost), true
	f.rows, f.meter = list[pendingRow]{}, nil
	if len(f.lazy) > 0 {
		p.Lazy = f.lazyRows
	}
	return p
}
