package study

import (
	"errors"
	"fmt"
	"slices"
)

// Plan is a study: every model under every setting and seed.
type Plan struct {
	Models, Settings []string
	Seeds            []uint64
	Limits           Limits
	// Focus runs each ablation only on the group for which its table reports it.
	Focus bool
}

// Validate reports a setting or limit that cannot be used.
func (p Plan) Validate() error {
	const year = 365 * 24 * 3600
	switch {
	case !(p.Limits.Seconds > 0 && p.Limits.Seconds <= year):
		return errors.New("the time limit must be positive and at most a year")
	case p.Limits.Work < 0:
		return errors.New("the work limit must not be negative")
	case len(p.Seeds) == 0 || len(p.Settings) == 0:
		return errors.New("a study needs at least one seed and one setting")
	}
	for _, setting := range p.Settings {
		if _, err := parseSetting(setting); err != nil {
			return err
		}
	}
	for _, e := range experiments() {
		for _, ablation := range e.ablations {
			if p.Focus && slices.Contains(p.Settings, ablation) && !every(e.main, p.has) {
				return fmt.Errorf("to focus on the group of %s, the study also needs the settings %q", ablation, e.main)
			}
		}
	}
	return nil
}

func (p Plan) has(setting string) bool { return among(p.Settings, setting) }

// Missing returns the jobs that have no observation yet. Seeds come outermost,
// so that an interrupted study can compare what it has. With Focus, their results
// may call for further jobs.
func (p Plan) Missing(done []Observation) []Job {
	seen := map[Job]bool{}
	for _, o := range done {
		seen[o.Job] = true
	}
	wanted := p.wanted(done)
	var jobs []Job
	for _, seed := range p.Seeds {
		for _, model := range p.Models {
			for _, setting := range p.Settings {
				if job := (Job{model, setting, seed, p.Limits}); !seen[job] && wanted(job) {
					seen[job] = true
					jobs = append(jobs, job)
				}
			}
		}
	}
	return jobs
}

// wanted returns a function that reports whether the observations so far call for a job.
func (p Plan) wanted(done []Observation) func(Job) bool {
	if !p.Focus {
		return func(Job) bool { return true }
	}
	a := Analyse(done, p.Limits, false, nil)
	isAblation, inGroup := map[string]bool{}, map[Job]bool{}
	for _, e := range experiments() {
		for _, ablation := range e.ablations {
			isAblation[ablation] = true
			for _, in := range e.focus(a).instances {
				inGroup[Job{in.model, ablation, in.seed, p.Limits}] = true
			}
		}
	}
	return func(job Job) bool { return !isAblation[job.Setting] || inGroup[job] }
}
