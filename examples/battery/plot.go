package main

import (
	"bytes"
	"fmt"
	"slices"
)

// plot draws the price, the power and the level over a day as SVG, one above the other.
func plot(prices []float64, day []Period) []byte {
	const left, width, height, gap = 55.0, 672.0, 90.0, 36.0
	var power, level []float64
	for _, p := range day {
		power, level = append(power, p.Out-p.In), append(level, p.Level)
	}
	x := func(t int) float64 { return left + width*float64(t)/float64(len(day)) }

	var svg bytes.Buffer
	draw := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	draw(`<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" font-family="sans-serif" font-size="13">`, left+width+25, 3*(height+gap)+30)
	draw(`<rect width="100%%" height="100%%" fill="white"/>`)
	for k, panel := range []struct {
		title, colour string
		values        []float64
	}{
		{"Price for a kWh", "#777", prices},
		{"Power sold (above the line) and bought, kW", "#e08a2e", power},
		{"Level, kWh", "#4c78a8", level},
	} {
		top, low, high := gap+float64(k)*(height+gap), min(0, slices.Min(panel.values)), slices.Max(panel.values)
		y := func(v float64) float64 { return top + height*(high-v)/max(high-low, 1e-9) }
		draw(`<text x="%.0f" y="%.0f">%s</text>`, left, top-10, panel.title)
		fmt.Fprintf(&svg, `<path fill="%s" stroke="%[1]s" fill-opacity="0.6" d="M%.0f %.0f`, panel.colour, left, y(0))
		for t, v := range panel.values {
			fmt.Fprintf(&svg, "V%.0fH%.0f", y(v), x(t+1))
		}
		draw(`V%.0fZ"/>`, y(0))
		for _, v := range []float64{low, high} {
			draw(`<text x="%.0f" y="%.0f" dy="4" text-anchor="end" fill="#555">%.3g</text>`, left-6, y(v), v)
		}
	}
	for t := 0; t <= len(day); t += 12 {
		draw(`<text x="%.0f" y="%.0f" text-anchor="middle" fill="#555">%02.0f:00</text>`, x(t), 3*(height+gap)+20, float64(t)*quarter)
	}
	draw(`</svg>`)
	return svg.Bytes()
}
