//go:build !race

package cluster

const hardCols = 26
