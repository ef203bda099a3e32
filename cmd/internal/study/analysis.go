package study

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/fathom-mip/fathom/internal/tol"
)

// The dives that the paper compares, by their names in the statistics.
const (
	farkasDive      = "farkas-diving"
	conflictDive    = "conflict-diving"
	coefficientDive = "coefficient-diving"
)

// instance is a model and a seed, with its observation under each setting.
type instance struct {
	model string
	seed  uint64
	under map[string]*Observation
	// best is the model's best objective value that is known or that any setting and seed found, or nil.
	best *float64
}

// Analysis compares the observations that were made under the same limits.
type Analysis struct {
	limits    Limits
	useCPU    bool
	optima    Optima
	instances []*instance
	settings  []string
	// Failures describes the observations without a result.
	Failures []string
	// Disagreements describes the models on which two results contradict each
	// other. Those models are left out of tables and figures.
	Disagreements []string
}

// Analyse sorts the observations made under the given limits into instances.
// If useCPU is true, times are the processes' CPU times. optima may be nil.
func Analyse(observations []Observation, limits Limits, useCPU bool, optima Optima) *Analysis {
	a := &Analysis{limits: limits, useCPU: useCPU, optima: optima}
	byModel := map[string][]*Observation{}
	for k := range observations {
		switch o := &observations[k]; {
		case o.Limits != limits:
		case o.Error != "":
			a.Failures = append(a.Failures, fmt.Sprintf("%s, %s, seed %d: %s", o.Model, o.Setting, o.Seed, o.Error))
		default:
			byModel[o.Model] = append(byModel[o.Model], o)
			a.settings = append(a.settings, o.Setting)
		}
	}
	slices.Sort(a.Failures)
	slices.Sort(a.settings)
	a.settings = slices.Compact(a.settings)
	for _, model := range slices.Sorted(maps.Keys(byModel)) {
		a.addModel(model, byModel[model])
	}
	return a
}

func (a *Analysis) addModel(model string, results []*Observation) {
	slices.SortStableFunc(results, func(x, y *Observation) int {
		return cmp.Or(cmp.Compare(x.Seed, y.Seed), cmp.Compare(x.Setting, y.Setting))
	})
	best := slices.MinFunc(results, func(x, y *Observation) int { return cmp.Compare(x.cost(), y.cost()) })
	if known, ok := a.optima.of(model); ok {
		listed := &Observation{Status: "optimal", Maximize: best.Maximize, Objective: &known.Value}
		if known.Proven && contradicts(best, listed) {
			a.Disagreements = append(a.Disagreements, fmt.Sprintf("%s: %s, but %s", model, best.claim(), listed.claim()))
			return
		} else if listed.cost() < best.cost() {
			best = listed
		}
	}
	for _, o := range results {
		if contradicts(best, o) {
			a.Disagreements = append(a.Disagreements, fmt.Sprintf("%s: %s, but %s", model, o.claim(), best.claim()))
			return
		}
	}
	for k, o := range results {
		if k == 0 || o.Seed != results[k-1].Seed {
			a.instances = append(a.instances, &instance{model, o.Seed, map[string]*Observation{}, best.Objective})
		}
		under := a.instances[len(a.instances)-1].under
		if under[o.Setting] = o; o.Setting == "default" && under[twin] == nil {
			under[twin] = o
		}
	}
}

// cost is the objective value as a minimisation sees it.
func (o *Observation) cost() float64 {
	switch {
	case o.Status == "unbounded":
		return math.Inf(-1)
	case o.Objective == nil:
		return math.Inf(1)
	case o.Maximize:
		return -*o.Objective
	}
	return *o.Objective
}

func (o *Observation) claim() string {
	if o.Setting == "" {
		return fmt.Sprintf("the list of optima has %.10g", *o.Objective)
	}
	text := fmt.Sprintf("%s with seed %d says %s", o.Setting, o.Seed, o.Status)
	if o.Objective != nil {
		text += fmt.Sprintf(" at %.10g", *o.Objective)
	}
	return text
}

// contradicts reports whether the best result shows o's final answer to be wrong.
func contradicts(best, o *Observation) bool {
	const feasibility = tol.Feasibility // lets a solution undercut the true optimum by about as much
	if !o.solved() || o.cost() == best.cost() {
		return false
	}
	excess := o.cost() - best.cost()
	return math.IsInf(excess, 1) || excess > (solveGap+feasibility)*max(math.Abs(o.cost()), math.Abs(best.cost()))+feasibility
}

func (a *Analysis) has(setting string) bool { return among(a.settings, setting) }

// seconds is the time of a solve; one stopped by the time limit counts as the limit.
func (a *Analysis) seconds(o *Observation) float64 {
	switch {
	case a.useCPU:
		return o.CPU
	case o.Status == "time-limit":
		return a.limits.Seconds
	}
	return o.Time
}

// effort is what hardness, profiles and integrals are measured in: work if the
// study has a work limit, and otherwise seconds.
func (a *Analysis) effort(o *Observation) float64 {
	if a.limits.Work > 0 {
		return float64(o.Effort)
	}
	return a.seconds(o)
}

// scale returns the limit on effort, and its unit.
func (a *Analysis) scale() (limit float64, unit string) {
	if a.limits.Work > 0 {
		return float64(a.limits.Work), "work"
	}
	return a.limits.Seconds, "s"
}

// at places a moment on the axis of effort.
func (a *Analysis) at(m Moment) float64 {
	if a.limits.Work > 0 {
		return float64(m.Work)
	}
	return m.Time
}

// group is a named set of instances.
type group struct {
	name      string
	instances []*instance
}

func (g group) where(name string, keep func(*instance) bool) group {
	return group{name, slices.DeleteFunc(slices.Clone(g.instances), func(in *instance) bool { return !keep(in) })}
}

func every(settings []string, holds func(setting string) bool) bool {
	return !slices.ContainsFunc(settings, func(s string) bool { return !holds(s) })
}

// observed keeps the instances that have a result under each of the settings.
func (g group) observed(settings ...string) group {
	return g.where(g.name, func(in *instance) bool {
		return every(settings, func(s string) bool { return in.under[s] != nil })
	})
}

// all is the instances that have a result under each of the settings.
func (a *Analysis) all(settings ...string) group {
	return group{"all", a.instances}.observed(settings...)
}

// affected is the instances that some setting solves, and on which the
// settings' trees differ in their nodes or their LP iterations.
func (a *Analysis) affected(settings ...string) group {
	return a.all(settings...).where("affected", func(in *instance) bool {
		first := in.under[settings[0]]
		same := every(settings, func(s string) bool {
			return in.under[s].Nodes == first.Nodes && in.under[s].treeIterations() == first.treeIterations()
		})
		return !same && in.solvedByAny(settings)
	})
}

// unsolved is the instances that none of the settings solves.
func (a *Analysis) unsolved(settings ...string) group {
	return a.all(settings...).where("unsolved", func(in *instance) bool { return !in.solvedByAny(settings) })
}

func (in *instance) solvedByAny(settings []string) bool {
	return slices.ContainsFunc(settings, func(s string) bool { return in.under[s].solved() })
}

// afterRoot is the affected instances on which Farkas diving found a solution
// at the root, and so was let into the tree.
func (a *Analysis) afterRoot() group {
	return a.affected("default", "farkdiving").where("afterroot", func(in *instance) bool {
		return in.under["farkdiving"].Heuristics[farkasDive].Solutions > 0
	})
}

// ladder returns g and its ever harder parts [k, limit], in which every setting
// needs at least k. The k are the paper's 10, 100 and 1000 of 7200 s, scaled.
func (a *Analysis) ladder(g group, settings ...string) []group {
	limit, unit := a.scale()
	groups := []group{g}
	for _, share := range []float64{10.0 / 7200, 100.0 / 7200, 1000.0 / 7200} {
		k := share * limit
		groups = append(groups, g.where(fmt.Sprintf("[%.2g %s, limit]", k, unit), func(in *instance) bool {
			return every(settings, func(s string) bool { return a.effort(in.under[s]) >= k })
		}))
	}
	return groups
}

// source picks one count from the records of a solve's dives.
type source func(o *Observation, count func(Record) float64) float64

func dive(name string) source {
	return func(o *Observation, count func(Record) float64) float64 { return count(o.Heuristics[name]) }
}

// virtualBest is the paper's virtual best dive: the highest count of any dive.
func virtualBest(o *Observation, count func(Record) float64) float64 {
	best := 0.0
	for name, r := range o.Heuristics {
		if strings.HasSuffix(name, "-diving") {
			best = max(best, count(r))
		}
	}
	return best
}

func calls(r Record) float64      { return float64(r.Calls) }
func solutions(r Record) float64  { return float64(r.Solutions) }
func improving(r Record) float64  { return float64(r.Improving) }
func bestFound(r Record) float64  { return float64(r.Best) }
func conflicts(r Record) float64  { return float64(r.Conflicts) }
func prunings(r Record) float64   { return float64(r.Prunings) }
func deductions(r Record) float64 { return float64(r.Deductions) }
func workDone(r Record) float64   { return float64(r.Work) }
func iterations(r Record) float64 { return float64(r.LPIterations) }
func pathLength(r Record) float64 { return float64(r.PathLength) / float64(max(r.Calls, 1)) }

// subject is a dive under a setting.
type subject struct {
	label, setting string
	source         source
}

// counts returns the subject's count on each instance of the group.
func (s subject) counts(g group, count func(Record) float64) []float64 {
	values := make([]float64, len(g.instances))
	for k, in := range g.instances {
		values[k] = s.source(in.under[s.setting], count)
	}
	return values
}

func farkasSubjects() []subject {
	return []subject{{"virtual best", "default", virtualBest}, {"Farkas", "farkdiving", dive(farkasDive)}}
}

func mixSubjects() []subject {
	return []subject{{"virtual best", "default", virtualBest}, {"Farkas", OwnMix, dive(farkasDive)}, {"conflict", OwnMix, dive(conflictDive)}}
}

func lockSubjects() []subject {
	return []subject{{"coefficient", "coefdiving", dive(coefficientDive)}, {"conflict", "confdiving", dive(conflictDive)}}
}
