package main

import (
	"bytes"
	"fmt"
	"html"
	"math"
)

// drawMap draws a round trip as SVG, with north at the top and the first stop in red.
func drawMap(tour []Stop) []byte {
	const size, margin, labelGap = 620.0, 55.0, 14.0
	west, east, south, north := tour[0].X, tour[0].X, tour[0].Y, tour[0].Y
	for _, s := range tour {
		west, east, south, north = min(west, s.X), max(east, s.X), min(south, s.Y), max(north, s.Y)
	}
	scale := size / max(east-west, north-south, 1)
	at := func(s Stop) (x, y float64) { return margin + scale*(s.X-west), margin + scale*(north-s.Y) }

	var svg bytes.Buffer
	draw := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	draw(`<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" font-family="sans-serif" font-size="13" text-anchor="middle">`,
		2*margin+scale*(east-west), 2*margin+scale*(north-south))
	draw(`<rect width="100%%" height="100%%" fill="white"/>`)
	draw(`<polygon fill="none" stroke="#4c78a8" stroke-width="2.5" points="`)
	for _, s := range tour {
		x, y := at(s)
		draw("%.0f,%.0f", x, y)
	}
	draw(`"/>`)
	for i, s := range tour {
		x, y := at(s)
		colour := "#234"
		if i == 0 {
			colour = "#d33"
		}
		draw(`<circle cx="%.0f" cy="%.0f" r="5" fill="%s"/>`, x, y, colour)

		// The name goes on the outside of the bend, clear of both legs.
		heading := func(to Stop) float64 { return math.Atan2(to.Y-s.Y, to.X-s.X) }
		back, on := heading(tour[(i+len(tour)-1)%len(tour)]), heading(tour[(i+1)%len(tour)])
		dy, dx := math.Sincos(back + math.Remainder(on-back, 2*math.Pi)/2 + math.Pi)
		draw(`<text x="%.0f" y="%.0f" dy="4">%s</text>`, x+2*labelGap*dx, y-1.2*labelGap*dy, html.EscapeString(s.Name))
	}
	draw(`</svg>`)
	return svg.Bytes()
}
