// Package bench times generated builders against loops written by hand to fill
// the same arrays. All of it is in its tests:
//
//	go test ./gen/bench -run '^$' -bench .
package bench

//go:generate go tool fathom gen
