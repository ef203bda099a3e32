package heur

import (
	"fmt"
	"slices"
	"strings"
)

// The names of the heuristics, in statistics and for switching them off.
const (
	feasibilityJump    = "feasibility-jump"
	simpleRounding     = "simple-rounding"
	shifting           = "shifting"
	fixAndPropagate    = "fix-and-propagate"
	feasibilityPump    = "feasibility-pump"
	clauseSearch       = "clause-search"
	oneOpt             = "one-opt"
	farkasDiving       = "farkas-diving"
	conflictDiving     = "conflict-diving"
	coefficientDiving  = "coefficient-diving"
	fractionalDiving   = "fractional-diving"
	pseudocostDiving   = "pseudocost-diving"
	guidedDiving       = "guided-diving"
	vectorLengthDiving = "vector-length-diving"
	rens               = "rens"
	rins               = "rins"
	mutation           = "mutation"
)

// PartNames returns the names of the built-in heuristics of the first release,
// of which some run as subsolvers beside the tree. solver.PartNames has all.
func PartNames() []string {
	return []string{
		feasibilityJump, simpleRounding, shifting, fixAndPropagate, feasibilityPump, clauseSearch, oneOpt,
		farkasDiving, conflictDiving, coefficientDiving, fractionalDiving, pseudocostDiving,
		guidedDiving, vectorLengthDiving, rens, rins, mutation,
	}
}

// Config chooses the heuristics of a search. The zero value is Fathom's own mix.
type Config struct {
	// Setting is one of [Settings], or empty for Fathom's own mix.
	Setting string
	// Kappa is the weight κ in [0, 1] of conflict locks in conflict diving.
	// Zero leaves the choice to the setting, unless KappaSet is true.
	Kappa    float64
	KappaSet bool
	// Rules are further dives.
	Rules []Rule
	// Off reports whether a heuristic is switched off. It may be nil.
	Off  func(name string) bool
	Seed uint64
	// Sub marks the search of a sub-MIP, in which only cheap heuristics run.
	Sub bool
}

// Validate reports an unknown setting, a κ out of range or an unusable rule.
func (c Config) Validate() error {
	if _, known := findSetting(c.Setting); !known {
		return fmt.Errorf("unknown setting %q: choose one of %s", c.Setting, strings.Join(Settings(), ", "))
	}
	if !(c.Kappa >= 0 && c.Kappa <= 1) {
		return fmt.Errorf("kappa is %v, but must lie between 0 and 1", c.Kappa)
	}
	for k, r := range c.Rules {
		switch {
		case r.Name == "":
			return fmt.Errorf("dive rule %d has no name", k+1)
		case r.Round == nil || r.Score == nil:
			return fmt.Errorf("dive rule %q needs both Round and Score", r.Name)
		case slices.Contains(PartNames(), r.Name) || slices.ContainsFunc(c.Rules[:k], func(o Rule) bool { return o.Name == r.Name }):
			return fmt.Errorf("dive rule %q has the name of another heuristic", r.Name)
		}
	}
	return nil
}

// setting says which of the paper's three dives run, and how. The variations
// apply to Farkas and conflict diving only.
type setting struct {
	name                          string
	farkas, conflict, coefficient bool

	noConflicts     bool // conflicts are not analysed
	noSolutions     bool // solutions are thrown away
	fewLPs          bool // Farkas diving solves LPs as rarely as the other dives
	likeCoefficient bool // conflict diving rounds as coefficient diving does
}

func (s setting) ownMix() bool { return s.name == "" }

func paperSettings() [11]setting {
	return [...]setting{
		{name: "default", coefficient: true},
		{name: "farkdiving", coefficient: true, farkas: true},
		{name: "farkdiving-noconfs", coefficient: true, farkas: true, noConflicts: true},
		{name: "farkdiving-nosols", coefficient: true, farkas: true, noSolutions: true},
		{name: "farkdiving-lp", coefficient: true, farkas: true, fewLPs: true},
		{name: "nolockdiving"},
		{name: "coefdiving", coefficient: true},
		{name: "confdiving", conflict: true},
		{name: "confdiving-noconfs", conflict: true, noConflicts: true},
		{name: "confdiving-nosols", conflict: true, noSolutions: true},
		{name: "conf-like-coefdiving", conflict: true, likeCoefficient: true},
	}
}

// Settings returns the names of the paper's configurations.
func Settings() []string {
	var names []string
	for _, s := range paperSettings() {
		names = append(names, s.name)
	}
	return names
}

// findSetting returns the named setting, or else Fathom's own mix.
func findSetting(name string) (s setting, known bool) {
	for _, s := range paperSettings() {
		if s.name == name {
			return s, true
		}
	}
	return setting{farkas: true, conflict: true}, name == ""
}

// kappa returns the weight of conflict locks.
func (c Config) kappa(s setting) float64 {
	switch {
	case c.KappaSet || c.Kappa != 0:
		return c.Kappa
	case s.likeCoefficient:
		return controlKappa
	}
	return paperKappa
}
