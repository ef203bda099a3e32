package main

import (
	"bytes"
	"fmt"
	"html"
	"math"
)

// plot draws two frontiers and the single assets as SVG, with risk to the right and return upward.
func plot(m Market, limited, free []Portfolio, holdings int) []byte {
	const left, top, width, height = 55.0, 35.0, 660.0, 340.0
	const mostRisk, leastReturn, mostReturn = 0.36, 0.02, 0.12
	x := func(risk float64) float64 { return left + width*risk/mostRisk }
	y := func(gain float64) float64 { return top + height*(mostReturn-gain)/(mostReturn-leastReturn) }

	var svg bytes.Buffer
	draw := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	draw(`<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" font-family="sans-serif" font-size="13">`, left+width+25, top+height+50)
	draw(`<rect width="100%%" height="100%%" fill="white"/>`)
	draw(`<text x="%.0f" y="20">Expected return</text>`, left)
	draw(`<text x="%.0f" y="%.0f" text-anchor="end">Risk (standard deviation)</text>`, left+width, top+height+40)
	for percent := 2.0; percent <= 100*mostReturn; percent += 2 {
		draw(`<path d="M%.0f %.0fh%.0f" stroke="#e4e4e4"/>`, left, y(percent/100), width)
		draw(`<text x="%.0f" y="%.0f" dy="4" text-anchor="end" fill="#555">%.0f%%</text>`, left-6, y(percent/100), percent)
	}
	for percent := 0.0; percent <= 100*mostRisk; percent += 5 {
		draw(`<text x="%.0f" y="%.0f" text-anchor="middle" fill="#555">%.0f%%</text>`, x(percent/100), top+height+20, percent)
	}
	for i, name := range m.Names {
		across, up := x(math.Sqrt(m.Covariance[i][i])), y(m.Return[i])
		draw(`<circle cx="%.0f" cy="%.0f" r="3" fill="#777"/>`, across, up)
		draw(`<text x="%.0f" y="%.0f" fill="#555">%s</text>`, across+5, up+12, html.EscapeString(name))
	}
	for k, curve := range []struct {
		title, colour string
		points        []Portfolio
	}{
		{"any number of holdings", "#4c78a8", free},
		{fmt.Sprint("at most ", holdings), "#e08a2e", limited},
	} {
		fmt.Fprintf(&svg, `<polyline fill="none" stroke="%s" stroke-width="2" points="`, curve.colour)
		for _, p := range curve.points {
			fmt.Fprintf(&svg, "%.1f,%.1f ", x(p.risk()), y(p.Return))
		}
		draw(`"/>`)
		draw(`<text x="%.0f" y="%.0f" fill="%s">%s</text>`, left+10, top+25+18*float64(k), curve.colour, curve.title)
	}
	draw(`</svg>`)
	return svg.Bytes()
}
