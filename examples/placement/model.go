package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// Pod is a replica of a service, with what it asks of a node.
type Pod struct {
	Service     string
	CPU, Memory int // in millicores and MiB
}

// Cluster is some pods, and the identical nodes that they may run on.
type Cluster struct {
	Pods               []Pod
	Nodes, CPU, Memory int
}

// Assignment is the plan.
type Assignment struct {
	Node []int // by pod
	Used int   // the nodes that run anything
}

// Placement uses as few nodes as it can, and keeps a service's replicas on different nodes.
//
//fathom:model
func Placement(m *dsl.Model, c Cluster, x *Assignment) {
	x.Node = m.Ints(len(c.Pods), 0, c.Nodes-1)
	cpu, memory := make([]int, c.Nodes), make([]int, c.Nodes)
	replicas := map[string][]int{}
	for p, pod := range c.Pods {
		cpu[x.Node[p]] += pod.CPU
		memory[x.Node[p]] += pod.Memory
		replicas[pod.Service] = append(replicas[pod.Service], x.Node[p])
	}
	for service, nodes := range replicas {
		m.Require("apart", dsl.AllDifferent(nodes...), service)
	}
	for n := range c.Nodes {
		m.Require("fits", cpu[n] <= c.CPU && memory[n] <= c.Memory, n)
		if cpu[n] > 0 {
			x.Used++
		}
	}
	m.Minimize(float64(x.Used))
}
