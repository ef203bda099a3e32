package lcg

const (
	activityGrowth = 1.05
	activityCap    = 1e100
)

// atom is the literal of a slot that last took part in a conflict, with the
// slot's activity, in which recent conflicts count for more (VSIDS; Moskewicz et al.).
type atom struct {
	lit      Lit // on a variable that is not negated
	activity float64
	place    int32 // one more than its position in the heap, or 0
}

type brancher struct {
	atoms     []atom
	heap      []int32
	skipped   []int32 // atoms taken off the heap; they return when their level is undone
	increment float64

	phase  []int32 // by variable: the value that decisions lean to
	roles  []Role
	guided bool // the phases stay as they are

	sequence []Var // decided in turn once no active atom is open
	cursor   int32 // into sequence, and beyond it into all variables

	// OnlyBinaries keeps conflicts from making the bounds of other variables active.
	OnlyBinaries bool
	// Greedy makes the search decide in sequence, whatever is active.
	Greedy bool
}

// Prefer makes decisions on v's variable lean to the value at which v is value.
func (s *Solver) Prefer(v Var, value int32) {
	if v.Negated() {
		value = -value
	}
	s.phase[v>>1] = value
}

// Guide makes decisions lean to a point. If firmly, they go on doing so
// (solution-guided search); otherwise each variable then leans to its last value.
func (s *Solver) Guide(point []int32, firmly bool) {
	s.backtrack(0)
	copy(s.phase, point)
	s.guided = firmly
	s.work += int64(len(point) / 4)
}

// Role says how a variable is decided.
type Role uint8

// The roles.
const (
	Plain   Role = iota // it leans to its phase
	Early               // at its turn in the sequence it takes its lowest value, as suits a start time
	Passive             // it stands for a continuous quantity: it is never decided, and rows move its bounds only by large steps
)

// SetRole gives v's variable a role.
func (s *Solver) SetRole(v Var, role Role) { s.roles[v>>1] = role }

// Sequence sets the order in which variables are decided where conflicts say nothing. The others come last.
func (s *Solver) Sequence(vars []Var) {
	s.backtrack(0)
	s.sequence, s.cursor = vars, 0
}

func (s *Solver) savePhase(v Var, lower int32) {
	if p := &s.phase[v>>1]; v.Negated() {
		*p = min(*p, -lower)
	} else {
		*p = max(*p, lower)
	}
}

// decision returns the next literal to try, or false if every variable is fixed.
func (s *Solver) decision() (Lit, bool) {
	for len(s.heap) > 0 && !s.Greedy {
		l := s.atoms[s.heap[0]].lit
		if !s.holds(l) && !s.fails(l) {
			if s.phase[l.Var>>1] < l.Min {
				l = l.Not()
			}
			return l, true
		}
		s.skipTop()
	}
	for n := int32(len(s.sequence)); s.cursor < n+int32(len(s.phase)); s.cursor++ {
		v := Var(2 * (s.cursor - n))
		if s.cursor < n {
			v = s.sequence[s.cursor] &^ 1
		}
		s.work++
		lower, upper := s.lower[v], s.upper(v)
		switch value := min(s.phase[v>>1], upper); {
		case lower == upper || s.roles[v>>1] == Passive:
		case value > lower && s.roles[v>>1] == Plain:
			return v.AtLeast(value), true
		default:
			return v.AtMost(lower), true
		}
	}
	return True, false
}

func (s *Solver) bump(l Lit) {
	if s.roles[l.Var>>1] != Passive && (!s.OnlyBinaries || -s.root[l.Var^1]-s.root[l.Var] == 1) {
		s.raise(l, s.increment)
	}
}

func (s *Solver) raise(l Lit, by float64) {
	slot := s.slot(l)
	if l.Var.Negated() {
		l = l.Not()
	}
	a := &s.atoms[slot]
	fresh := a.activity == 0
	a.lit, a.activity = l, a.activity+by
	s.work += 10
	if a.place > 0 {
		s.rise(slot, int(a.place-1))
	} else if fresh {
		s.insert(slot)
	}
}

// decay makes the conflicts so far count for less than those to come.
func (s *Solver) decay() {
	if s.increment *= activityGrowth; s.increment > activityCap {
		for i := range s.atoms {
			s.atoms[i].activity /= s.increment
		}
		s.increment = 1
	}
}

func (s *Solver) restoreSkipped(keep int) {
	for _, slot := range s.skipped[keep:] {
		s.insert(slot)
	}
	s.work += int64(8 * (len(s.skipped) - keep))
	s.skipped = s.skipped[:keep]
}

func (s *Solver) insert(slot int32) {
	if s.atoms[slot].place == 0 {
		s.heap = append(s.heap, slot)
		s.rise(slot, len(s.heap)-1)
	}
}

func (s *Solver) put(slot int32, at int) { s.heap[at], s.atoms[slot].place = slot, int32(at+1) }

func (s *Solver) rise(slot int32, at int) {
	for activity := s.atoms[slot].activity; at > 0 && s.atoms[s.heap[(at-1)/2]].activity < activity; at = (at - 1) / 2 {
		s.put(s.heap[(at-1)/2], at)
	}
	s.put(slot, at)
}

func (s *Solver) skipTop() {
	n := len(s.heap) - 1
	top, last := s.heap[0], s.heap[n]
	s.heap, s.atoms[top].place = s.heap[:n], 0
	s.skipped = append(s.skipped, top)
	if n == 0 {
		return
	}
	at, activity := 0, s.atoms[last].activity
	for child := 1; child < n; child = 2*at + 1 {
		s.work += 4
		if child+1 < n && s.atoms[s.heap[child+1]].activity > s.atoms[s.heap[child]].activity {
			child++
		}
		if s.atoms[s.heap[child]].activity <= activity {
			break
		}
		s.put(s.heap[child], at)
		at = child
	}
	s.put(last, at)
}
