package main

import (
	"bytes"
	"fmt"
	"html"
	"maps"
	"slices"
)

var palette = []string{"#9ecae9", "#ffbf79", "#9fd89a", "#f4a6b8", "#cdb7e6", "#f2dc7b", "#9ad6cf", "#d8b5a5", "#c9cf8a", "#bcc3cc"}

// gantt draws a schedule as SVG, with a row for each machine and a colour for each job.
func gantt(s Schedule) []byte {
	const width, left, right, top, row, axis = 1100, 70, 25, 15, 40, 45
	bottom := top + row*len(s.Tasks)
	x := func(minute int) int { return left + minute*(width-left-right)/max(1, s.Makespan) }

	var svg bytes.Buffer
	draw := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	draw(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13" text-anchor="middle">`, width, bottom+axis)
	draw(`<rect width="100%%" height="100%%" fill="white"/>`)
	tick := 30 * (1 + s.Makespan/360)
	for minute := 0; minute <= s.Makespan; minute += tick {
		draw(`<path d="M%d %dV%d" stroke="#ddd"/>`, x(minute), top, bottom)
		draw(`<text x="%d" y="%d" fill="#555">%d</text>`, x(minute), bottom+15, minute)
	}
	draw(`<text x="%d" y="%d" fill="#555">minutes; all done at %d</text>`, x(s.Makespan/2), bottom+35, s.Makespan)

	colours := map[string]string{}
	for i, machine := range slices.Sorted(maps.Keys(s.Tasks)) {
		y := top + row*i
		draw(`<text x="%d" y="%d" text-anchor="end">%s</text>`, left-10, y+25, html.EscapeString(machine))
		for _, task := range s.Tasks[machine] {
			if colours[task.Job] == "" {
				colours[task.Job] = palette[len(colours)%len(palette)]
			}
			from, to := x(task.Start), x(task.End)
			draw(`<rect x="%d" y="%d" width="%d" height="%d" rx="3" fill="%s" stroke="white"/>`, from, y+5, to-from, row-10, colours[task.Job])
			draw(`<text x="%d" y="%d">%s</text>`, (from+to)/2, y+25, html.EscapeString(task.Job))
		}
	}
	draw(`</svg>`)
	return svg.Bytes()
}
