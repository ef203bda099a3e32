// Jobshop schedules twenty jobs on eight machines, and can draw the schedule as a Gantt chart.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
)

var machines = []string{"saw", "planer", "lathe", "router", "drill", "press", "sander", "paint"}

// orders makes up n jobs, each of which visits every machine in an order of its own.
func orders(n int) []Job {
	random := rand.New(rand.NewPCG(1, 1))
	jobs := make([]Job, n)
	for j := range jobs {
		jobs[j].Name = fmt.Sprint(j + 1)
		for _, k := range random.Perm(len(machines)) {
			jobs[j].Steps = append(jobs[j].Steps, Step{machines[k], 15 + random.IntN(46)})
		}
	}
	return jobs
}

func main() {
	chart := flag.String("svg", "", "write a Gantt chart to this `file`")
	flag.Parse()

	res, err := SolveShop(context.Background(), orders(20))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: all done in %d minutes, and job 1 in %d\n", res.Status, res.Plan.Makespan, res.Plan.First)
	if *chart != "" {
		if err := os.WriteFile(*chart, gantt(res.Plan), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}
