package bench

import (
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/fathom-mip/fathom/model/modelfile"
)

// Run is one solver's answer for one model, with the time of its whole process.
type Run struct {
	Answer
	Time time.Duration
}

func formatOf(path string) modelfile.Format {
	return modelfile.FormatOf(strings.TrimSuffix(strings.ToLower(path), ".bz2"))
}

// Models lists the MPS and LP files in a folder.
func Models(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var paths []string
	for _, entry := range entries {
		if !entry.IsDir() && formatOf(entry.Name()) != 0 {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("%s has no .mps or .lp files", dir)
	}
	return paths, err
}

// Measure runs the solvers in turn on an unpacked copy of a model, so that all do the same work.
func Measure(ctx context.Context, path string, solvers []Solver, t Terms) (runs []Run, err error) {
	dir, err := os.MkdirTemp("", "fathom-bench")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	file := "model.mps"
	if formatOf(path) == modelfile.LP {
		file = "model.lp"
	}
	if err := unpack(path, filepath.Join(dir, file)); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, s := range solvers {
		run, err := s.run(ctx, dir, file, t)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.Name, err)
		}
		runs = append(runs, run)
	}
	return runs, nil
}

func (s Solver) run(ctx context.Context, dir, file string, t Terms) (Run, error) {
	if s.Files != nil {
		for name, text := range s.Files(t) {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
				return Run{}, err
			}
		}
	}
	const grace = 3 * time.Second // for a solver that overruns its limit
	limited, cancel := context.WithTimeout(ctx, t.Limit+t.Limit/10+grace)
	defer cancel()
	cmd := exec.CommandContext(limited, s.Program, s.Args(file, t)...)
	cmd.Dir = dir
	start := time.Now()
	output, err := cmd.Output()
	elapsed := time.Since(start)
	if _, ran := errors.AsType[*exec.ExitError](err); err != nil && !ran {
		return Run{}, err
	}
	return Run{s.Parse(output), elapsed}, ctx.Err()
}

func unpack(from, to string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close() //nolint:errcheck // Nothing was written.
	var text io.Reader = in
	if strings.EqualFold(filepath.Ext(from), ".gz") {
		if text, err = gzip.NewReader(in); err != nil {
			return err
		}
	} else if strings.EqualFold(filepath.Ext(from), ".bz2") {
		text = bzip2.NewReader(in)
	}
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	const most = 16 << 30 // the readers' own limit
	if _, err = io.CopyN(out, text, most); err == nil {
		err = modelfile.ErrTooLarge
	} else if err == io.EOF {
		err = nil
	}
	return errors.Join(err, out.Close())
}

// Disagree reports whether two answers for one model cannot both be right.
func Disagree(a, b Answer, gap float64) bool {
	switch {
	case !a.Solved() || !b.Solved():
		return false
	case a.Status != Optimal || b.Status != Optimal || a.Objective == nil || b.Objective == nil:
		return a.Status != b.Status
	}
	const tolerances = 1e-5 // what the solvers' feasibility tolerances can move an optimum by
	size := max(1, math.Abs(*a.Objective), math.Abs(*b.Objective))
	return math.Abs(*a.Objective-*b.Objective) > (gap+tolerances)*size
}

// Score counts the solved runs, and gives the shifted geometric mean of the
// times in seconds, with an unsolved run counted at the limit.
func Score(runs []Run, limit, shift time.Duration) (solved int, mean float64) {
	for _, run := range runs {
		spent := limit
		if run.Solved() {
			solved++
			spent = run.Time
		}
		mean += math.Log((spent + shift).Seconds())
	}
	return solved, math.Exp(mean/float64(len(runs))) - shift.Seconds()
}
