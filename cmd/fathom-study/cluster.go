package main

import (
	"context"

	"github.com/fathom-mip/fathom/cmd/internal/study"
	"github.com/fathom-mip/fathom/solver/cluster"
)

// runJobs makes the observations: on the cluster if one is named, and otherwise each in a process of its own.
func (o *options) runJobs(ctx context.Context, jobs []study.Job, local study.Observer, journal *study.Journal, progress func()) error {
	if o.cluster.URL == "" {
		return study.Run(ctx, jobs, o.jobs, local, journal, progress)
	}
	config, err := o.cluster.Resolve("")
	if err != nil {
		return err
	}
	client, err := cluster.Connect(ctx, config)
	if err != nil {
		return err
	}
	defer client.Close()
	// A cluster that fails says nothing about a setting, so it ends the study and stays out of the journal.
	ctx, abandon := context.WithCancelCause(ctx)
	defer abandon(nil)
	observe := study.Elsewhere(client.WholeWithin, func(err error) {
		if cluster.IsDown(err) {
			abandon(err)
		}
	})
	return study.Run(ctx, jobs, o.jobs, observe, journal, progress)
}
