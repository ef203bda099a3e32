// Package soft decides which requirements may be broken, and at what penalty.
package soft

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom-mip/fathom/model"
)

// Penalty is the cost of breaking one requirement.
type Penalty struct {
	Level  int // 0 for the highest priority
	Weight float64
	Count  bool
	Named  bool // it was picked by its name, not by a pattern
}

// Of returns the penalty for a requirement that is broken by the amount.
func (p Penalty) Of(amount float64) float64 {
	if p.Count {
		return p.Weight
	}
	return p.Weight * amount
}

// Rules looks requirements up in a list of [model.Soft].
type Rules struct {
	list       []model.Soft
	priorities []int            // falling
	exact      map[string][]int // places in list, by Identity
	patterns   []int
	keyed      bool
	used       []bool
}

// New returns the rules of a list. An empty one makes every requirement soft.
func New(list []model.Soft) (*Rules, error) {
	everything := len(list) == 0
	if everything {
		list = []model.Soft{{Name: "*"}}
	}
	r := &Rules{list: list, exact: map[string][]int{}, used: make([]bool, len(list))}
	r.used[0] = everything
	for k, s := range list {
		label := model.Label{Name: s.Name, Key: s.Key}
		switch {
		case s.Name == "":
			return nil, fmt.Errorf(`soft requirement %d has no name; "*" names them all`, k)
		case !(s.Weight >= 0):
			return nil, fmt.Errorf("the weight of %v must be positive, not %v", label, s.Weight)
		case len(s.Key) == 0 && strings.Contains(s.Name, "*"):
			r.patterns = append(r.patterns, k)
		default:
			id := Identity(label)
			r.exact[id] = append(r.exact[id], k)
		}
		r.keyed = r.keyed || len(s.Key) > 0
		if !math.IsInf(s.Weight, 1) {
			r.priorities = append(r.priorities, s.Priority)
		}
	}
	slices.Sort(r.priorities)
	slices.Reverse(r.priorities)
	r.priorities = slices.Compact(r.priorities)
	return r, nil
}

// Identity is equal for labels with the same name and key.
func Identity(l model.Label) string {
	if len(l.Key) == 0 {
		return l.Name
	}
	return strconv.Quote(l.Name) + fmt.Sprintf("%#v", l.Key)
}

// Levels returns the number of priorities, and at least 1.
func (r *Rules) Levels() int { return max(1, len(r.priorities)) }

// Find returns the penalty of a requirement, if it is soft.
func (r *Rules) Find(l model.Label) (Penalty, bool) {
	last := -1
	take := func(places ...int) {
		for _, k := range places {
			if last = max(last, k); !r.used[k] { // once all are used, Find only reads
				r.used[k] = true
			}
		}
	}
	take(r.exact[l.Name]...)
	if r.keyed && len(l.Key) > 0 {
		take(r.exact[Identity(l)]...)
	}
	for _, k := range r.patterns {
		if matches(r.list[k].Name, l.Name) {
			take(k)
		}
	}
	if last < 0 || math.IsInf(r.list[last].Weight, 1) {
		return Penalty{}, false
	}
	s := r.list[last]
	return Penalty{slices.Index(r.priorities, s.Priority), cmp.Or(s.Weight, 1), s.Count, s.Name == l.Name}, true
}

// Unused returns an error if some entry of the list has matched nothing that Find was asked for.
func (r *Rules) Unused() error {
	k := slices.Index(r.used, false)
	if k < 0 {
		return nil
	}
	return fmt.Errorf("there is no requirement %q to make soft", model.Label{Name: r.list[k].Name, Key: r.list[k].Key})
}

// matches reports whether name fits a pattern that has at least one *.
func matches(pattern, name string) bool {
	pieces := strings.Split(pattern, "*")
	last := len(pieces) - 1
	rest, ok := strings.CutPrefix(name, pieces[0])
	for _, piece := range pieces[1:last] {
		if ok {
			_, rest, ok = strings.Cut(rest, piece)
		}
	}
	return ok && strings.HasSuffix(rest, pieces[last])
}
