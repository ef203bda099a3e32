// Placement packs the pods of fifty services onto as few nodes as will hold them.
package main

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
)

// cluster makes up some services with two to five replicas each.
func cluster(services, nodes int) Cluster {
	random := rand.New(rand.NewPCG(1, 1))
	c := Cluster{Nodes: nodes, CPU: 16_000, Memory: 65_536}
	for s := range services {
		pod := Pod{fmt.Sprint("service-", s), 250 * (1 + random.IntN(24)), 512 * (1 + random.IntN(44))}
		for range 2 + random.IntN(4) {
			c.Pods = append(c.Pods, pod)
		}
	}
	return c
}

func main() {
	c := cluster(50, 50)
	res, err := SolvePlacement(context.Background(), c)
	if err != nil {
		log.Fatal(err)
	}
	cpu, memory := 0, 0
	for _, pod := range c.Pods {
		cpu, memory = cpu+pod.CPU, memory+pod.Memory
	}
	used := res.Plan.Used
	fmt.Printf("%v: %d pods on %d of %d nodes\n", res.Status, len(c.Pods), used, c.Nodes)
	fmt.Printf("they take %d %% of those nodes' CPU and %d %% of their memory\n", 100*cpu/(used*c.CPU), 100*memory/(used*c.Memory))
}
