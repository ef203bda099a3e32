package bnb

// outlook judges from the closed share of the tree whether the search is nearing its end.
type outlook struct{ older, newer reading }

type reading struct {
	work int64
	done float64
}

// hopeless takes a reading. It returns 1 if nothing was closed in about the last half of the
// work, and one half if that closed a twentieth of what was open.
func (o *outlook) hopeless(work int64, done float64) float64 {
	const growth, promising = 1.6, 0.05
	if float64(work) > growth*float64(o.newer.work) {
		o.older, o.newer = o.newer, reading{work, done}
	}
	if done <= o.older.done || o.older.done >= 1 {
		return 1
	}
	return 1 / (1 + (done-o.older.done)/(1-o.older.done)/promising)
}
