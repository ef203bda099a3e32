package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/fathom-mip/fathom/cmd/internal/cli/clusterflags"
	"github.com/fathom-mip/fathom/cmd/internal/study"
	"github.com/fathom-mip/fathom/model/modelfile"
)

// options holds the command's flags.
type options struct {
	cluster                    clusterflags.Flags
	out, optima                string
	settings                   []string
	seeds                      []uint
	timeLimit                  time.Duration
	workLimit                  float64
	jobs                       int
	focus, cpuTime, reportOnly bool
}

func (o *options) journalPath() string { return filepath.Join(o.out, "results.jsonl") }

func (o *options) run(ctx context.Context, paths []string, stdout, stderr io.Writer) error {
	if !(o.workLimit >= 0 && o.workLimit < math.MaxInt64) {
		return fmt.Errorf("--work-limit %v is out of range", o.workLimit)
	}
	plan := study.Plan{Settings: o.settings, Focus: o.focus, Limits: study.Limits{Seconds: o.timeLimit.Seconds(), Work: int64(math.Ceil(o.workLimit))}}
	for _, seed := range o.seeds {
		plan.Seeds = append(plan.Seeds, uint64(seed))
	}
	if err := plan.Validate(); err != nil {
		return err
	}
	var optima study.Optima
	var err error
	if o.optima != "" {
		if optima, err = study.ReadOptima(o.optima); err != nil {
			return err
		}
	}
	if !o.reportOnly {
		if len(paths) > 0 {
			plan.Models, err = findModels(paths)
		} else {
			plan.Models, err = writeSampleModels(filepath.Join(o.out, "models"))
		}
		if err != nil {
			return err
		}
		if err := o.solve(ctx, plan, stderr); err != nil {
			return err
		}
		if plan.Focus { // the groups for the ablations are known only now
			if err := o.solve(ctx, plan, stderr); err != nil {
				return err
			}
		}
	}
	return o.report(plan.Limits, optima, stdout, stderr)
}

// findModels returns the named files and the model files in the named folders.
func findModels(paths []string) ([]string, error) {
	var models []string
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		if !info.IsDir() {
			models = append(models, filepath.Clean(path))
			continue
		}
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, err
		}
		before := len(models)
		for _, entry := range entries {
			if !entry.IsDir() && modelfile.FormatOf(strings.TrimSuffix(strings.ToLower(entry.Name()), ".bz2")) != 0 {
				models = append(models, filepath.Join(path, entry.Name()))
			}
		}
		if len(models) == before {
			return nil, fmt.Errorf("%s holds no .mps or .lp file", path)
		}
	}
	return models, nil
}

func writeSampleModels(dir string) ([]string, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	var paths []string
	for _, p := range study.SampleModels() {
		path := filepath.Join(dir, p.Name+".mps")
		if err := modelfile.Write(path, p); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// solve makes the observations that the journal lacks.
func (o *options) solve(ctx context.Context, plan study.Plan, stderr io.Writer) (err error) {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(o.out, 0o755); err != nil {
		return err
	}
	journal, err := study.OpenJournal(o.journalPath())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, journal.Close()) }()
	jobs := plan.Missing(journal.Observations)
	if len(jobs) == 0 {
		return nil
	}
	bar := progressbar.NewOptions(len(jobs), progressbar.OptionSetWriter(stderr), progressbar.OptionSetDescription("solves"),
		progressbar.OptionShowCount(), progressbar.OptionThrottle(time.Second), progressbar.OptionClearOnFinish())
	// A bar that cannot be drawn is no reason to stop.
	err = o.runJobs(ctx, jobs, study.InProcessOf(self, observeCommand), journal, func() { _ = bar.Add(1) })
	if ctx.Err() != nil {
		return errors.New("interrupted; the same command goes on from here")
	}
	return err
}

// report writes the tables and figures of all results made under the limits.
func (o *options) report(limits study.Limits, optima study.Optima, stdout, stderr io.Writer) error {
	observations, err := study.ReadJournal(o.journalPath())
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(observations, func(o study.Observation) bool { return o.Limits == limits }) {
		return fmt.Errorf("%s has no results for this --time-limit and --work-limit", o.journalPath())
	}
	analysis := study.Analyse(observations, limits, o.cpuTime, optima)
	tables := analysis.Tables()
	if err := os.WriteFile(filepath.Join(o.out, "tables.md"), []byte(tables), 0o644); err != nil {
		return err
	}
	figures, err := analysis.WriteFigures(o.out)
	if err != nil {
		return err
	}
	if _, err := io.WriteString(stdout, tables); err != nil {
		return err
	}
	_, _ = fmt.Fprintf(stderr, "Wrote tables.md and %d figures to %s\n", len(figures), o.out)
	if len(analysis.Disagreements) > 0 {
		return fmt.Errorf("results contradict each other:\n%s", strings.Join(analysis.Disagreements, "\n"))
	}
	return nil
}
