// Package pairs holds textbook problems, each written twice: as it first comes to
// mind, and as an expert in integer programming would. All of it is in its tests.
// The benchmark gives the plain model's time as a multiple of the expert's:
//
//	go test ./gen/pairs -run '^$' -bench Pairs -benchtime 1x
package pairs

//go:generate go tool fathom gen
