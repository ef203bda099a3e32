// Cutting cuts ordered widths from the fewest rolls, by column generation (Gilmore and Gomory).
package main

import (
	"context"
	"fmt"
	"log"
	"maps"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/solver"
)

// ordered returns the job with one plain pattern for each width.
func ordered() Job {
	job := Job{Roll: 5600, Need: map[Width]int{620: 31, 910: 17, 1130: 26, 1470: 14, 1690: 22, 2050: 19, 2380: 9}}
	for _, width := range slices.Sorted(maps.Keys(job.Need)) {
		job.Patterns = append(job.Patterns, Pattern{width: int(job.Roll / width)})
	}
	return job
}

// generate adds patterns to the job until no other would help, and returns the last relaxation.
func generate(ctx context.Context, job *Job) (*CuttingRelaxation, error) {
	master := new(CuttingRelaxation)
	for {
		var err error
		if master, err = master.Again(ctx, *job); err != nil {
			return nil, err
		}
		best, err := SolvePricing(ctx, Market{job.Roll, master.Duals.Need}, solver.WithGap(0))
		if err != nil {
			return nil, err
		}
		if best.Objective <= 1+1e-6 { // it costs one roll
			return master, nil
		}
		job.Patterns = append(job.Patterns, best.Plan)
	}
}

func main() {
	ctx, job := context.Background(), ordered()
	plain, err := SolveCutting(ctx, job)
	if err != nil {
		log.Fatal(err)
	}
	master, err := generate(ctx, &job)
	if err != nil {
		log.Fatal(err)
	}
	res, err := SolveCutting(ctx, job)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("one width a roll:    %.0f rolls\n", plain.Objective)
	fmt.Printf("generated patterns:  %.0f rolls\n", res.Objective)
	fmt.Printf("any patterns at all: %.0f or more, since the relaxation needs %.2f\n", math.Ceil(master.Bound-1e-4), master.Bound)
}
