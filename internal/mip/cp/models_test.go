package cp_test

import (
	"math"
	"math/rand/v2"

	"github.com/fathom-mip/fathom/model"
)

// draft is a random model in the making. Its spelling is random too.
type draft struct {
	*model.Builder
	*rand.Rand
	tag model.Tag
}

func (d draft) between(lower, upper int) float64 { return float64(lower + d.IntN(upper-lower+1)) }

func (d draft) integer(lower, upper int) model.Sum { return d.Builder.Int(d.tag, lower, upper) }

func (d draft) oneIn(n int) bool { return d.IntN(n) == 0 }

func (d draft) require(c model.Cond) { d.Require(d.tag, c) }

// aim minimises the makespan, the weighted tardiness or the distance from due dates, in either sense.
func (d draft) aim(ends []model.Sum, origin float64) {
	goal := d.Max(ends...)
	if kind := d.IntN(5); kind < 2 {
		goal = model.Sum{}
		for _, end := range ends {
			late := end.Plus(-origin - d.between(2, 12))
			if kind == 0 {
				goal = d.Add(goal, d.Max(late, model.Sum{}).Times(d.between(1, 4)/2))
			} else {
				goal = d.Add(goal, d.Abs(late))
			}
		}
	}
	if d.oneIn(4) {
		d.Maximize(goal.Neg())
	} else {
		d.Minimize(goal)
	}
}

// shop is a flexible job shop, with whole or fractional times, bounded or not, with setups and time lags.
func shop(d draft) {
	type booking struct {
		start, end model.Sum
		chosen     model.Cond
	}
	native, named, setups, flexible := d.oneIn(3), d.oneIn(3), d.oneIn(4), d.oneIn(2)
	unit, origin, horizon := 1.0, 0.0, d.between(14, 60)
	newTime := func() model.Sum { return model.Col(d.Column(d.tag, model.Integer, origin, origin+horizon)) }
	switch spelling := d.IntN(8); {
	case native:
	case spelling == 0:
		horizon = math.Inf(1)
	case spelling == 1:
		origin = 1.7e9
	case spelling < 4:
		unit = []float64{1, 0.25, math.Pi / 4}[d.IntN(3)]
		newTime = func() model.Sum { return d.Float(d.tag, 0, horizon) }
	}
	booked := make([][]booking, 2)
	tasks := make([][]model.Task, len(booked))
	var ends []model.Sum
	for range 3 + d.IntN(2) {
		ready := model.Const(origin + d.between(0, 3))
		for step := range 2 {
			start, ways := newTime(), []model.Cond{model.True}
			if d.require(d.GE(start, ready)); step > 0 && d.oneIn(8) {
				d.require(d.LE(start, ready.Plus(1)))
			}
			if flexible && d.oneIn(3) {
				ways = d.Choice(d.tag, model.True, d.integer(0, 1), 2)
			}
			first, lengths, length := d.IntN(len(booked)), []float64{}, model.Sum{}
			for _, way := range ways {
				lengths = append(lengths, unit*d.between(0, 6))
				length = d.Add(length, d.Num(way).Times(lengths[len(lengths)-1]))
			}
			if ready = d.Add(start, length); named {
				end := newTime()
				d.require(d.EQ(end, ready))
				ready = end
			}
			for w, way := range ways {
				own, machine := booking{start, start.Plus(lengths[w]), way}, (first+w)%len(booked)
				task := model.Task{Start: start, Length: model.Const(lengths[w]), Absent: way.Not()}
				if named {
					own.end, task.Length = ready, length
				}
				for _, other := range booked[machine] {
					var there, back float64
					if setups {
						there, back = d.between(0, 2), d.between(0, 2)
					}
					if !native {
						d.RequireIf(d.tag, d.And(way, other.chosen), d.Or(d.LE(own.end.Plus(there), other.start), d.LE(other.end.Plus(back), start)))
					}
				}
				booked[machine], tasks[machine] = append(booked[machine], own), append(tasks[machine], task)
			}
		}
		ends = append(ends, ready)
	}
	for _, on := range tasks {
		if native {
			d.require(d.NoOverlap(d.tag, on...))
		}
	}
	d.aim(ends, origin)
}

// project has tasks with modes on shared resources, of which one may be bought off.
func project(d draft) {
	tasks := make([][]model.Task, 2)
	var ends []model.Sum
	for range 5 {
		start := d.integer(0, 14)
		size := func(most int) model.Sum { return model.Const(d.between(0, most)) }
		if d.oneIn(4) {
			mode := d.integer(0, 1)
			size = func(most int) model.Sum {
				return d.Lookup(d.tag, model.True, mode, []float64{d.between(0, most), d.between(1, most)})
			}
		}
		length := size(4)
		if len(ends) > 0 && d.oneIn(3) {
			d.require(d.GE(start, ends[d.IntN(len(ends))]))
		}
		for r := range tasks {
			tasks[r] = append(tasks[r], model.Task{Start: start, Length: length, Use: size(3)})
		}
		ends = append(ends, d.Add(start, length))
	}
	d.require(d.Cumulative(d.tag, model.Const(d.between(3, 4)), tasks[0]...))
	if extra := d.integer(-1, 4); d.oneIn(2) {
		d.require(d.Or(d.Cumulative(d.tag, extra, tasks[1]...), d.GE(ends[0], model.Const(9))))
		ends = append(ends, extra.Times(2))
	}
	d.aim(ends, 0)
}

// placement packs items with two sizes into bins that may differ, for the least cost or the least peak.
func placement(d draft) {
	bins, alike := 3+d.IntN(2), d.oneIn(2)
	loads := make([][2]model.Sum, bins)
	var nodes []model.Sum
	for i := range 5 + d.IntN(3) {
		nodes = append(nodes, d.integer(0, bins-1))
		sizes := [2]float64{d.between(1, 7), d.between(0, 6)}
		for b, there := range d.Choice(d.tag, model.True, nodes[i], bins) {
			for k, size := range sizes {
				loads[b][k] = d.Add(loads[b][k], d.Num(there).Times(size))
			}
		}
		if i > 0 && d.oneIn(3) {
			d.require(d.NE(nodes[i], nodes[d.IntN(i)]))
		} else if i > 0 && d.oneIn(12) {
			d.require(d.LE(nodes[i], nodes[0].Plus(-d.between(0, 2))))
		}
	}
	var cost model.Sum
	var peaks []model.Sum
	for _, load := range loads {
		capacity, price := 11.0, 1.0
		if !alike {
			capacity, price = d.between(6, 16), d.between(1, 5)
		}
		d.require(d.And(d.LE(load[0], model.Const(capacity)), d.LE(load[1], model.Const(10))))
		cost, peaks = d.Add(cost, d.Num(d.GT(load[0], model.Sum{})).Times(price)), append(peaks, load[0])
	}
	if d.oneIn(4) {
		cost = d.Max(peaks...)
	}
	d.Minimize(cost)
}

// roster has nurses with rules on runs, pairs of days and totals, and prices for cover and wishes.
func roster(d draft) {
	const days, shifts = 9, 3
	var cost model.Sum
	var have [days][shifts]model.Sum
	for range 4 + d.IntN(2) {
		var run, minutes, weekends model.Sum
		var last []model.Cond
		longest := d.between(2, 4)
		for day := range days {
			is := d.Choice(d.tag, model.True, d.integer(0, shifts-1), shifts)
			run = d.If(is[0], model.Sum{}, run.Plus(1))
			d.require(d.LE(run, model.Const(longest)))
			for s, on := range is {
				have[day][s], minutes = d.Add(have[day][s], d.Num(on)), d.Add(minutes, d.Num(on).Times([shifts]float64{0, 4, 5}[s]))
			}
			if day > 0 {
				d.require(d.And(last[2], is[1]).Not())
				cost = d.Add(cost, d.Num(d.And(last[0], is[d.IntN(shifts)])).Times(d.between(-1, 2)))
			}
			if day%4 == 1 {
				weekends = d.Add(weekends, d.Num(d.And(last[0], is[0]).Not()))
			}
			if last = is; d.oneIn(15) {
				d.require(is[0])
			}
		}
		d.RequireRange(d.tag, d.between(12, 22), minutes, d.between(22, 28))
		d.require(d.LE(weekends, model.Const(d.between(1, 2))))
	}
	for day := range have {
		for _, count := range have[day][1:] {
			if need := d.between(1, 2); d.oneIn(10) {
				d.require(d.GE(count, model.Const(need)))
			} else {
				cost = d.Total(cost, d.Max(count.Neg().Plus(need), model.Sum{}).Times(20), d.Max(count.Plus(-need), model.Sum{}))
			}
		}
	}
	d.Minimize(cost)
}
