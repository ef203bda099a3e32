package study

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// The size of one panel of a figure.
const (
	panelWidth  = 4.5 * vg.Inch
	panelHeight = 3 * vg.Inch
)

// shade returns the colour of the baseline (0) or of its rival (1). Readers
// with any common colour blindness can tell them apart.
func shade(k int) color.Color {
	return [...]color.RGBA{{R: 0xe6, G: 0x9f, A: 0xff}, {R: 0x3d, G: 0x94, B: 0xd0, A: 0xff}}[k]
}

// figure is a file's name and the way to make its panels.
type figure struct {
	file   string
	panels []func() (*plot.Plot, error)
}

// WriteFigures draws, as PNG files in dir, those of the paper's figures for
// which there are observations, and the bounds of one solve. It returns their names.
func (a *Analysis) WriteFigures(dir string) ([]string, error) {
	var written []string
	for _, f := range a.figures() {
		if len(f.panels) == 0 {
			continue
		}
		if err := f.write(dir); err != nil {
			return written, fmt.Errorf("%s: %w", f.file, err)
		}
		written = append(written, f.file)
	}
	return written, nil
}

func (a *Analysis) figures() []figure {
	farkas, locks := farkasExperiment(), lockExperiment()
	control := []string{"coefdiving", "conf-like-coefdiving"}
	afterRoot, lockGroups := a.ladder(farkas.focus(a), farkas.main...), a.ladder(locks.focus(a), locks.main...)
	return []figure{
		a.profiles("figure1-farkas-profile.png", a.ladder(a.affected(farkas.main...), farkas.main...), farkas.main),
		boxes("figure2-farkas-conflicts.png", afterRoot, farkasSubjects(), counted{"conflicts", conflicts}),
		boxes("figure3-farkas-solutions.png", afterRoot, farkasSubjects(), counted{"solutions", solutions}, counted{"improving solutions", improving}),
		a.profiles("figure4-conflict-profile.png", lockGroups, locks.main[1:]),
		boxes("figure5-path-lengths.png", lockGroups, lockSubjects(), counted{"mean path length", pathLength}),
		a.profiles("figure6-conflict-locks-profile.png", a.ladder(a.affected(control...), control...), control),
		a.bounds("bounds.png"),
	}
}

// write lays the panels out in two columns; a single one takes the whole width.
func (f figure) write(dir string) error {
	cols := 1
	if len(f.panels) > 2 {
		cols = 2
	}
	rows := (len(f.panels) + cols - 1) / cols
	canvas := vgimg.New(2*panelWidth, vg.Length(rows)*panelHeight)
	const pad = 4 * vg.Millimeter
	tiles := draw.Tiles{Rows: rows, Cols: cols, PadX: pad, PadY: pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	for k, panel := range f.panels {
		p, err := panel()
		if err != nil {
			return err
		}
		p.Draw(tiles.At(draw.New(canvas), k%cols, k/cols))
	}
	var image bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: canvas}).WriteTo(&image); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, f.file), image.Bytes(), 0o644)
}

func newPanel(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 0xe0}
	p.Add(grid)
	return p
}

// addSteps draws a step function and names it in the legend.
func addSteps(p *plot.Plot, name string, k int, points plotter.XYs) error {
	line, err := plotter.NewLine(points)
	if err != nil {
		return err
	}
	line.StepStyle, line.Color, line.Width = plotter.PostStep, shade(k), vg.Points(1.8)
	p.Add(line)
	p.Legend.Add(name, line)
	return nil
}

func (a *Analysis) effortName() string {
	if a.limits.Work > 0 {
		return "work"
	}
	return "time"
}

// distinct leaves out of a ladder the groups that are empty, or the same as the one before.
func distinct(ladder []group) []group {
	groups := slices.DeleteFunc(slices.Clone(ladder), func(g group) bool { return len(g.instances) == 0 })
	return slices.CompactFunc(groups, func(a, b group) bool { return slices.Equal(a.instances, b.instances) })
}

// profiles draws the performance profiles of two settings, one panel a group.
func (a *Analysis) profiles(file string, groups []group, settings []string) figure {
	f := figure{file: file}
	for _, g := range distinct(groups) {
		f.panels = append(f.panels, func() (*plot.Plot, error) { return a.profilePanel(g, settings) })
	}
	return f
}

func (a *Analysis) profilePanel(g group, settings []string) (*plot.Plot, error) {
	const widest = 3 // the largest factor shown
	var costs [2][]float64
	for k := range costs {
		for _, in := range g.instances {
			cost := math.Inf(1)
			if o := in.under[settings[k]]; o.solved() {
				cost = a.effort(o)
			}
			costs[k] = append(costs[k], cost)
		}
	}
	p := newPanel(fmt.Sprintf("%s: %d instances", g.name, len(g.instances)), a.effortName()+" over the better setting's", "% of instances")
	for k := range costs {
		points, share := plotter.XYs{{X: 1}}, 0.0
		for solved, factor := range profile(costs[k], costs[1-k]) {
			if factor > widest {
				break
			}
			share = 100 * float64(solved+1) / float64(len(g.instances))
			if factor == 1 {
				points = points[:0]
			}
			points = append(points, plotter.XY{X: factor, Y: share})
		}
		if err := addSteps(p, settings[k], k, append(points, plotter.XY{X: widest, Y: share})); err != nil {
			return nil, err
		}
	}
	p.Y.Min, p.Y.Max = 0, 102
	p.Y.Tick.Marker = ticksAt(func(v float64) float64 { return v }, 0, 25, 50, 75, 100)
	p.X.Tick.Marker = ticksAt(func(v float64) float64 { return v }, 1, 1.5, 2, 2.5, 3)
	return p, nil
}

// ticksAt labels the given values, each at the place to which the axis maps it.
func ticksAt(place func(float64) float64, values ...float64) plot.ConstantTicks {
	var ticks plot.ConstantTicks
	for _, v := range values {
		ticks = append(ticks, plot.Tick{Value: place(v), Label: strconv.FormatFloat(v, 'f', -1, 64)})
	}
	return ticks
}

// counted is a count of a dive, with its name.
type counted struct {
	name  string
	count func(Record) float64
}

// boxes draws one panel of box plots for each count, with a box for each group and subject.
func boxes(file string, groups []group, subjects []subject, counts ...counted) figure {
	f := figure{file: file}
	if groups = distinct(groups); len(groups) > 0 {
		for _, c := range counts {
			f.panels = append(f.panels, func() (*plot.Plot, error) { return boxPanel(groups, subjects, c) })
		}
	}
	return f
}

// boxPanel has an axis of log(1+v), since counts run from zero to many thousands.
func boxPanel(groups []group, subjects []subject, c counted) (*plot.Plot, error) {
	const width = 12 * vg.Millimeter
	p := newPanel("", "", c.name)
	var names []string
	for at, g := range groups {
		names = append(names, fmt.Sprintf("%s\n%d instances", g.name, len(g.instances)))
		for k, s := range subjects {
			values := s.counts(g, c.count)
			for i, v := range values {
				values[i] = math.Log1p(v)
			}
			box, err := plotter.NewBoxPlot(width, float64(at), plotter.Values(values))
			if err != nil {
				return nil, err
			}
			box.FillColor, box.Offset = shade(k), (vg.Length(k)-0.5)*(width+vg.Millimeter)
			box.MedianStyle.Width = vg.Points(2)
			p.Add(box)
		}
	}
	for k, s := range subjects {
		p.Legend.Add(s.label, &plotter.Line{LineStyle: draw.LineStyle{Color: shade(k), Width: vg.Points(8)}})
	}
	p.NominalX(names...)
	p.Legend.Top = true
	p.X.Min, p.X.Max = -0.5, float64(len(groups))+0.1 // with room for the legend
	p.Y.Min, p.Y.Max = 0, 1.05*max(p.Y.Max, math.Log1p(1))
	p.Y.Tick.Marker = ticksAt(math.Log1p, 0, 1, 3, 10, 30, 100, 300, 1e3, 3e3, 1e4, 3e4, 1e5, 1e6)
	return p, nil
}

// bounds draws the primal and dual bound of the finished solve with the longest history.
func (a *Analysis) bounds(file string) figure {
	var chosen *Observation
	for _, in := range a.instances {
		for _, setting := range a.settings {
			if o := in.under[setting]; o != nil && o.Status == "optimal" && (chosen == nil || len(o.History) > len(chosen.History)) {
				chosen = o
			}
		}
	}
	if chosen == nil || len(chosen.History) == 0 {
		return figure{}
	}
	return figure{file, []func() (*plot.Plot, error){func() (*plot.Plot, error) { return a.boundsPanel(chosen) }}}
}

func (a *Analysis) boundsPanel(o *Observation) (*plot.Plot, error) {
	axis := "seconds"
	if a.limits.Work > 0 {
		axis = "work"
	}
	p := newPanel(fmt.Sprintf("%s, %s, seed %d", filepath.Base(o.Model), o.Setting, o.Seed), axis, "objective")
	var lines [2]plotter.XYs
	for _, m := range o.History {
		for k, value := range []*float64{m.Bound, m.Objective} {
			if value != nil {
				lines[k] = append(lines[k], plotter.XY{X: a.at(m), Y: *value})
			}
		}
	}
	for k, name := range []string{"dual bound", "primal bound"} {
		if err := addSteps(p, name, k, lines[k]); err != nil {
			return nil, err
		}
	}
	// The first solutions can be so poor that they would flatten all else.
	if optimum := o.Objective; optimum != nil && len(lines[0]) > 0 && lines[0][0].Y != *optimum {
		reach := 2 * math.Abs(lines[0][0].Y-*optimum)
		p.Y.Min, p.Y.Max = max(p.Y.Min, *optimum-reach), min(p.Y.Max, *optimum+reach)
	}
	p.X.Min, p.Legend.Top = 0, !o.Maximize
	return p, nil
}
