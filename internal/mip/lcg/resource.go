package lcg

// resource is a propagator over tasks. It must find the fault of any point that breaks it.
type resource interface{ propagate() bool }

type resourceStore struct {
	resources     []resource
	wakes         [][]int32 // by Var
	resourceQueue queue
}

func (s *Solver) addResource(r resource, tasks []Task, more ...Var) {
	s.backtrack(0)
	index := int32(len(s.resources))
	s.resources = append(s.resources, r)
	s.resourceQueue.grow()
	for _, t := range tasks {
		more = append(more, t.Start.Var, t.Start.Var.Neg(), t.Length.Var, t.Use.Var, t.Present.Var)
	}
	for _, v := range more {
		if list := s.wakes[v]; v.Index() != 0 && (len(list) == 0 || list[len(list)-1] != index) {
			s.wakes[v] = append(list, index)
		}
	}
	s.work += int64(5 * len(more))
}

// span is a task at its least length, as a propagator sees it in one direction
// of time. Backwards, the span [s, s+length) becomes [−s−length, −s).
type span struct {
	start    Shifted
	est, lct int32 // the earliest start and the latest completion
	length   int32
	use      int32
	index    int32
	present  bool
}

func (t *span) ect() int32 { return t.est + t.length }
func (t *span) lst() int32 { return t.lct - t.length }

// timeline keeps a resource's tasks by earliest start, in one direction of time.
type timeline struct {
	s        *Solver
	tasks    []Task
	backward bool
	order    []int32 // of all tasks; it changes little from call to call
	keys     []int32
	spans    []span // of the tasks that may be present and have a length
}

func newTimelines(s *Solver, tasks []Task) (both [2]timeline) {
	for d := range both {
		both[d] = timeline{s: s, tasks: tasks, backward: d == 1, keys: make([]int32, len(tasks))}
		for i := range tasks {
			both[d].order = append(both[d].order, int32(i))
		}
	}
	return both
}

func (s *Solver) least(a Shifted) int32 { return s.lower[a.Var] + a.Offset }
func (s *Solver) most(a Shifted) int32  { return a.Offset - s.lower[a.Var^1] }

// load reads the current bounds.
func (tl *timeline) load() {
	s, order, keys := tl.s, tl.order, tl.keys
	moves := 0
	for k, i := range order {
		t := &tl.tasks[i]
		key := s.least(t.Start)
		if tl.backward {
			key = -s.most(t.Start) - s.least(t.Length)
		}
		for ; k > 0 && keys[k-1] > key; k-- {
			keys[k], order[k] = keys[k-1], order[k-1]
			moves++
		}
		keys[k], order[k] = key, i
	}
	s.work += int64(8*len(order) + moves)
	tl.spans = tl.spans[:0]
	for k, i := range order {
		t := &tl.tasks[i]
		length, start := s.least(t.Length), t.Start
		if length <= 0 || s.fails(t.Present) {
			continue
		}
		if tl.backward {
			start = Shifted{start.Var.Neg(), -start.Offset - length}
		}
		tl.spans = append(tl.spans, span{start, keys[k], s.most(start) + length, length, s.least(t.Use), i, s.holds(t.Present)})
	}
}

// loadUnsorted reads the current bounds forwards, in the order of the tasks.
func (tl *timeline) loadUnsorted() {
	s, spans := tl.s, tl.spans[:0]
	for i := range tl.tasks {
		t := &tl.tasks[i]
		if length := s.least(t.Length); length > 0 && !s.fails(t.Present) {
			spans = append(spans, span{t.Start, s.least(t.Start), s.most(t.Start) + length, length, s.least(t.Use), int32(i), s.holds(t.Present)})
		}
	}
	tl.spans = spans
	s.work += int64(4 * len(tl.tasks))
}

// sized stores the literals that give a span its size and, if it is known to be, its presence.
func (tl *timeline) sized(t *span) {
	s, task := tl.s, &tl.tasks[t.index]
	if t.present && task.Present != True {
		s.stored = append(s.stored, task.Present)
	}
	if task.Length.Var != Zero {
		s.stored = append(s.stored, task.Length.AtLeast(t.length))
	}
	if task.Use.Var != Zero {
		s.stored = append(s.stored, task.Use.AtLeast(t.use))
	}
}

// startsIn stores the literals which say that a span starts in [first, last].
func (tl *timeline) startsIn(t *span, first, last int32) {
	tl.s.stored = append(tl.s.stored, t.start.AtLeast(first), t.start.AtMost(last))
	tl.sized(t)
}

// throttle skips a costly rule the more often the longer it has found nothing.
type throttle struct{ misses, wait int32 }

func (t *throttle) due(s *Solver) bool {
	if t.wait > 0 && len(s.levels) > 1 {
		t.wait--
		return false
	}
	return true
}

// record notes whether the rule found anything. It waits one call for each patience misses in a row.
func (t *throttle) record(found bool, patience int32) {
	const longestWait = 50
	if found {
		t.misses = 0
	} else {
		t.misses = min(t.misses+1, longestWait*patience)
	}
	t.wait = t.misses / patience
}
