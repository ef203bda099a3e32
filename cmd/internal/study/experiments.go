package study

import "slices"

// twin is the paper's second name for the setting "default". Where a study
// lacks it, the results of "default" stand in.
const twin = "coefdiving"

// among reports whether the settings have the given one, or one that stands in for it.
func among(settings []string, setting string) bool {
	return slices.Contains(settings, setting) || setting == twin && slices.Contains(settings, "default")
}

// experiment is one half of the paper's study.
type experiment struct {
	main      []string // the baseline comes first
	ablations []string
	// focus returns the group on which the ablations are compared.
	focus func(*Analysis) group
}

func experiments() []experiment { return []experiment{farkasExperiment(), lockExperiment()} }

func farkasExperiment() experiment {
	return experiment{
		main:      []string{"default", "farkdiving"},
		ablations: []string{"farkdiving-noconfs", "farkdiving-nosols", "farkdiving-lp"},
		focus:     (*Analysis).afterRoot,
	}
}

func lockExperiment() experiment {
	main := []string{"nolockdiving", twin, "confdiving"}
	return experiment{
		main:      main,
		ablations: []string{"confdiving-noconfs", "confdiving-nosols", "conf-like-coefdiving"},
		focus:     func(a *Analysis) group { return a.affected(main...) },
	}
}
