// Jobshop schedules five jobs on four machines, and can draw the schedule as a Gantt chart.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"
)

var orders = []Job{
	{"shelf", []Step{{"saw", 20}, {"drill", 15}, {"sander", 25}, {"paint", 30}}},
	{"stool", []Step{{"drill", 25}, {"saw", 30}, {"paint", 20}, {"sander", 15}}},
	{"table", []Step{{"saw", 40}, {"sander", 35}, {"drill", 20}, {"paint", 35}}},
	{"door", []Step{{"sander", 30}, {"paint", 40}, {"drill", 25}}},
	{"crate", []Step{{"drill", 30}, {"sander", 20}, {"saw", 35}, {"paint", 15}}},
}

func main() {
	chart := flag.String("svg", "", "write a Gantt chart to this `file`")
	flag.Parse()

	res, err := SolveJobShop(context.Background(), orders)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: all done in %d minutes\n", res.Status, res.Plan.Makespan)
	for _, machine := range slices.Sorted(maps.Keys(res.Plan.Tasks)) {
		tasks := res.Plan.Tasks[machine]
		slices.SortFunc(tasks, func(a, b Task) int { return a.Start - b.Start })
		fmt.Printf("%-6s", machine)
		for _, task := range tasks {
			fmt.Printf("  %s %d-%d", task.Job, task.Start, task.End)
		}
		fmt.Println()
	}
	if *chart != "" {
		if err := os.WriteFile(*chart, gantt(res.Plan), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}
