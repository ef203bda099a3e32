// Lotsizing plans production six weeks ahead, carries out the first week, and plans again.
package main

import (
	"context"
	"fmt"
	"log"
)

const horizon = 6 // weeks

var (
	line = Line{Capacity: 120, Setup: 310, Holding: 2}

	// Crates by week, from week 1. A week's orders are known only when it starts.
	forecast = []int{41, 33, 52, 64, 27, 45, 71, 38, 29, 57, 83, 36, 48}
	ordered  = []int{41, 30, 49, 78, 22, 45, 66, 53}
)

// outlook returns what is known at the start of a week.
func outlook(week, stock int) Outlook {
	demand := append([]int{ordered[week-1]}, forecast[week:week+horizon-1]...)
	return Outlook{Line: line, Week: week, Stock: stock, Demand: demand}
}

// roll plans each week in turn, starting from the plan of the week before.
func roll(ctx context.Context, report func(Outlook, *LotSizingResult)) error {
	var last *Plan
	stock := 0
	for week := 1; week <= len(ordered); week++ {
		d := outlook(week, stock)
		res, err := LotSizingRun{Start: last}.Solve(ctx, d)
		if err != nil {
			return fmt.Errorf("week %d: %w", week, err)
		}
		report(d, res)
		stock += res.Plan.Make[week] - d.Demand[0]
		last = &res.Plan
	}
	return nil
}

func main() {
	fmt.Print("week stock |")
	for week := range forecast {
		fmt.Printf("%4d", week+1)
	}
	fmt.Println(" | cost  last plan")
	err := roll(context.Background(), func(d Outlook, res *LotSizingResult) {
		fmt.Printf("%4d %5d |", d.Week, d.Stock)
		for week := range forecast {
			switch crates, planned := res.Plan.Make[week+1]; {
			case !planned:
				fmt.Print("    ")
			case crates == 0:
				fmt.Print("   .")
			default:
				fmt.Printf("%4d", crates)
			}
		}
		fmt.Printf(" | %4.0f", res.Objective)
		if start := res.Solver.Start; start != nil {
			fmt.Print("  ", start.Outcome)
		}
		fmt.Println()
	})
	if err != nil {
		log.Fatal(err)
	}
}
