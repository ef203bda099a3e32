package mip

import (
	"math"
	"time"
)

const (
	// reportInterval is the least time between reports that bring no new solution.
	reportInterval = time.Second
	// historySpacing keeps the history short: moments without a new solution
	// are this factor apart in work.
	historySpacing = 1.05
)

type progressLog struct {
	history  []Progress
	reported time.Duration
}

// note adds a moment to the history.
func (f *front) note(p Progress) Progress {
	p.Time = time.Since(f.start)
	f.log.history = append(f.log.history, p)
	return p
}

// report records a moment and tells the caller, if it brings news or is due.
func (f *front) report(p Progress) {
	log := &f.log
	news := p.Source != "" || len(log.history) == 0
	if !news {
		last := log.history[len(log.history)-1]
		news = math.IsInf(last.Bound, 0) && !math.IsInf(p.Bound, 0)
		if !news && p.Bound != last.Bound && float64(p.Work) > historySpacing*float64(last.Work) {
			f.note(p)
		}
	}
	if news {
		f.note(p)
	}
	if p.Time = time.Since(f.start); f.config.OnProgress != nil && (news || p.Time-log.reported >= reportInterval) {
		log.reported = p.Time
		f.config.OnProgress(p)
	}
}

// report tells the front how the search stands; source names what just found a solution.
func (w *worker) report(source string) {
	r := w.run
	if r.front == nil || w.id != 0 {
		return
	}
	spent := w.totalSpent()
	r.bound = max(r.bound, w.globalBound())
	value := math.Inf(1)
	if r.best != nil {
		value = r.best.value
	}
	r.front.report(Progress{
		Nodes: spent.nodes, Open: int64(w.openNodes() + w.others.open), LPIterations: spent.iterations, Work: spent.work,
		Objective: r.front.outward(value), Bound: r.front.outward(min(r.bound, value)), Source: source,
	})
}
