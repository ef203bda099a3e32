// Depots decides which depots to open and how to supply each town from them.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/fathom-mip/fathom/solver"
)

func network() Data {
	d := Data{
		Sites: []Site{{"Harbour", 900, 120}, {"Junction", 650, 80}, {"Airfield", 1100, 150}, {"Old Mill", 400, 50}},
		Towns: []Town{{"Ashby", 35}, {"Brook", 50}, {"Cliff", 25}, {"Dale", 45}, {"Elm", 30}},
	}
	costs := [][]float64{ // by site and town; 0 where there is no road
		{4, 6, 9, 0, 14},
		{8, 5, 0, 4, 7},
		{11, 9, 6, 7, 5},
		{0, 12, 3, 10, 6},
	}
	for s, row := range costs {
		for t, cost := range row {
			if cost > 0 {
				d.Lanes = append(d.Lanes, Lane{s, t, cost})
			}
		}
	}
	return d
}

func main() {
	d := network()
	res, err := SolveDepots(context.Background(), d, solver.WithTimeLimit(10*time.Second))
	if err != nil {
		log.Fatal(err)
	}
	plan := res.Plan
	fmt.Printf("%v: %.0f a week (rent %.0f, freight %.0f)\n", res.Status, res.Objective, plan.Rent, plan.Freight)
	for s, site := range d.Sites {
		if !plan.Open[s] {
			continue
		}
		fmt.Println("open", site.Name)
		for l, lane := range d.Lanes {
			if lane.Site == s && plan.Ship[l] > 0.5 {
				fmt.Printf("  %2.0f pallets to %s\n", plan.Ship[l], d.Towns[lane.Town].Name)
			}
		}
	}

	// Any plan can be checked against the model, such as this one with a depot closed.
	plan.Open[0] = false
	fmt.Println("without Harbour,", CheckDepots(d, plan))
}
