package study

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// Observer carries out one job.
type Observer func(context.Context, Job) Observation

// Run carries out the jobs, several at once, and appends each result to the
// journal and then calls progress. Solves that ctx cuts short leave no trace.
func Run(ctx context.Context, jobs []Job, workers int, observe Observer, journal *Journal, progress func()) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	queue := make(chan Job, len(jobs))
	for _, job := range jobs {
		queue <- job
	}
	close(queue)
	var group sync.WaitGroup
	var mutex sync.Mutex
	for range min(max(workers, 1), len(jobs)) {
		group.Go(func() {
			for job := range queue {
				o := observe(ctx, job)
				if ctx.Err() != nil {
					return
				}
				mutex.Lock()
				if err := journal.Append(o); err != nil {
					cancel(err)
				}
				progress()
				mutex.Unlock()
			}
		})
	}
	group.Wait()
	return context.Cause(ctx)
}

// InProcessOf returns an Observer that starts the given command for each job,
// so that a crash costs one observation. The command reads the Job from
// standard input and writes the Observation to standard output, both as JSON.
func InProcessOf(name string, args ...string) Observer {
	return func(ctx context.Context, job Job) Observation {
		// A process that outlives its limit by this much hangs.
		const grace = 5 * time.Minute
		ctx, cancel := context.WithTimeout(ctx, 2*duration(job.Seconds)+grace)
		defer cancel()
		o, err := observeIn(exec.CommandContext(ctx, name, args...), job)
		if err != nil {
			// Ctrl-C reaches the child too. Let it reach ctx before the failure is believed.
			select {
			case <-ctx.Done():
			case <-time.After(100 * time.Millisecond):
			}
			return Observation{Job: job, Error: err.Error()}
		}
		return o
	}
}

func observeIn(cmd *exec.Cmd, job Job) (o Observation, err error) {
	input, err := json.Marshal(job)
	if err != nil {
		return o, err
	}
	var complaint strings.Builder
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &complaint
	output, err := cmd.Output()
	if err != nil {
		first, _, _ := strings.Cut(strings.TrimSpace(complaint.String()), "\n")
		return o, fmt.Errorf("the solve crashed (%w): %s", err, first)
	}
	if err := json.Unmarshal(output, &o); err != nil {
		return o, fmt.Errorf("the solve's result is unreadable: %w", err)
	}
	o.Job = job
	o.CPU = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	return o, nil
}

func duration(seconds float64) time.Duration {
	return time.Duration(math.Round(seconds * float64(time.Second)))
}
