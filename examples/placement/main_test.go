package main

import (
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

// fewestNodes tries every way to add the pods to the nodes so far or to a new one.
func fewestNodes(c Cluster, pods []Pod, nodes [][]Pod) int {
	if len(pods) == 0 {
		return len(nodes)
	}
	best := fewestNodes(c, pods[1:], append(slices.Clone(nodes), pods[:1:1]))
	for n, node := range nodes {
		cpu, memory, apart := pods[0].CPU, pods[0].Memory, true
		for _, pod := range node {
			cpu, memory, apart = cpu+pod.CPU, memory+pod.Memory, apart && pod.Service != pods[0].Service
		}
		if apart && cpu <= c.CPU && memory <= c.Memory {
			next := slices.Clone(nodes)
			next[n] = append(slices.Clone(node), pods[0])
			best = min(best, fewestNodes(c, pods[1:], next))
		}
	}
	return best
}

func TestNoPlacementIsBetter(t *testing.T) {
	c := cluster(4, 10)
	c.Pods, c.CPU, c.Memory = c.Pods[:10], 7000, 30_000
	res, err := SolvePlacement(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	if want := fewestNodes(c, c.Pods, nil); res.Status != solver.Optimal || res.Plan.Used != want {
		t.Errorf("%v on %d nodes, want optimal on %d", res.Status, res.Plan.Used, want)
	}
}

func Example() {
	main()
	// Output:
	// optimal: 187 pods on 34 of 50 nodes
	// they take 97 % of those nodes' CPU and 87 % of their memory
}
