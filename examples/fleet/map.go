package main

import (
	"bytes"
	"fmt"
)

// drawMap draws the trips as SVG, each in a colour, with north at the top and the depot in red.
func drawMap(trips [][]Stop) []byte {
	const metresPerPoint, margin = 18, 12
	colours := []string{"#4c78a8", "#f58518", "#54a24b", "#b279a2", "#72b7b2", "#9d755d", "#eeca3b", "#ff9da6"}
	east, north := 0, 0
	for _, trip := range trips {
		for _, s := range trip {
			east, north = max(east, s.X), max(north, s.Y)
		}
	}
	at := func(s Stop) (x, y int) { return margin + s.X/metresPerPoint, margin + (north-s.Y)/metresPerPoint }

	var svg bytes.Buffer
	draw := func(format string, args ...any) { fmt.Fprintf(&svg, format, args...) }
	draw(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d">`+"\n", 2*margin+east/metresPerPoint, 2*margin+north/metresPerPoint)
	draw(`<marker id="stop" viewBox="-1 -1 2 2"><circle r="1" fill="#234"/></marker><rect width="100%%" height="100%%" fill="white"/>` + "\n")
	for van, trip := range trips {
		draw(`<polygon fill="none" stroke="%s" stroke-width="2" marker-mid="url(#stop)" points="`, colours[van%len(colours)])
		for _, s := range trip {
			x, y := at(s)
			draw("%d,%d ", x, y)
		}
		draw("\"/>\n")
	}
	x, y := at(trips[0][0])
	draw(`<circle cx="%d" cy="%d" r="6" fill="#d33"/></svg>`+"\n", x, y)
	return svg.Bytes()
}
