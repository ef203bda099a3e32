// Fleet finds the shortest round of deliveries, for one van or a fleet, and can draw it on a map.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"github.com/fathom-mip/fathom/solver"
)

// town returns a day in a made-up town of 12 by 8 km, with the depot in its middle.
func town(customers, vans, capacity int) Day {
	d := Day{Stops: slices.Repeat([]Stop{{X: 6000, Y: 4000}}, vans), Vans: vans, Capacity: capacity}
	random := rand.New(rand.NewPCG(1, 1))
	for range customers {
		d.Stops = append(d.Stops, Stop{random.IntN(12000), random.IntN(8000), 1 + random.IntN(9)})
	}
	return d
}

// trips returns the stops of each van that leaves the depot, in order.
func trips(d Day, plan Plan) (all [][]Stop) {
	for van := range d.Vans {
		trip := []Stop{d.Stops[van]}
		for at := plan.Next[van]; at >= d.Vans; at = plan.Next[at] {
			trip = append(trip, d.Stops[at])
		}
		if len(trip) > 1 {
			all = append(all, trip)
		}
	}
	return all
}

func solve(ctx context.Context, d Day, options ...solver.Option) (Plan, *solver.Result, error) {
	if d.Vans == 1 {
		res, err := SolveTour(ctx, d.Stops, options...)
		if err != nil {
			return Plan{}, nil, err
		}
		return res.Plan, res.Solver, nil
	}
	res, err := SolveFleet(ctx, d, options...)
	if err != nil {
		return Plan{}, nil, err
	}
	return res.Plan, res.Solver, nil
}

func main() {
	customers := flag.Int("stops", 200, "the `number` of addresses")
	vans := flag.Int("vans", 1, "the `number` of vans; a single one carries everything")
	capacity := flag.Int("capacity", 50, "the `parcels` that fit a van of a fleet")
	limit := flag.Duration("time-limit", time.Minute, "settle for the best plan after this `time`")
	picture := flag.String("svg", "", "write a map to this `file`")
	flag.Parse()
	if *customers < 1 || *vans < 1 {
		log.Fatal("there must be at least one stop and one van")
	}

	day := town(*customers, *vans, *capacity)
	plan, res, err := solve(context.Background(), day, solver.WithTimeLimit(*limit), solver.WithGap(0))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.1f km, and no plan is under %.1f km\n", res.Status, res.Objective/1000, res.Bound/1000)
	driven := trips(day, plan)
	for van, trip := range driven {
		parcels := 0
		for _, stop := range trip {
			parcels += stop.Parcels
		}
		fmt.Printf("van %d: %d stops, %d parcels\n", van+1, len(trip)-1, parcels)
	}
	if *picture != "" {
		if err := os.WriteFile(*picture, drawMap(driven), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}
