//go:build race

package cluster

// The race detector slows a search more than tenfold, so a smaller one lasts as long.
const hardCols = 23
