package search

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

// progressLog keeps the history of a search, and tells the caller how it stands.
type progressLog struct {
	tell     func(Progress) // may be nil
	start    time.Time
	reported time.Duration
	history  []Progress
}

func newProgressLog(tell func(Progress)) *progressLog {
	return &progressLog{tell: tell, start: time.Now()}
}

// report records a moment and tells the caller, if it brings news or is due.
func (l *progressLog) report(p Progress) {
	p.Time = time.Since(l.start)
	news, sample := p.Source != "" || len(l.history) == 0, false
	if !news {
		last := l.history[len(l.history)-1]
		news = math.IsInf(last.Bound, 0) && !math.IsInf(p.Bound, 0)
		sample = p.Bound != last.Bound && float64(p.Work) > historySpacing*float64(last.Work)
	}
	if news || sample {
		l.history = append(l.history, p)
	}
	if l.tell != nil && (news || p.Time-l.reported >= reportInterval) {
		l.reported = p.Time
		l.tell(p)
	}
}

// tick tells the caller of the moment if that is due. The clock decides, so the history is left alone.
func (l *progressLog) tick(moment func() Progress) {
	if now := time.Since(l.start); l.tell != nil && now-l.reported >= reportInterval {
		p := moment()
		p.Time, l.reported = now, now
		l.tell(p)
	}
}

// end returns the history, with its last moment.
func (l *progressLog) end(p Progress) []Progress {
	p.Time = time.Since(l.start)
	return append(l.history, p)
}
