package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// Day is a day of the week, from Monday.
type Day int

// The days.
const (
	Mon Day = iota
	Tue
	Wed
	Thu
	Fri
	Sat
	Sun
)

func (d Day) String() string {
	return [...]string{"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"}[d]
}

// Nurse is a member of staff.
type Nurse struct {
	Name     string
	Contract int         // shifts a week; more are overtime
	Leave    []Day       // days that must be free
	Wishes   map[Day]int // days that should be free, and the penalty if they are not
}

// Cover is how many nurses a day's shifts need.
type Cover struct{ Early, Late int }

// Ward is the data for a week.
type Ward struct {
	Nurses []Nurse
	Cover  [7]Cover // by day

	// Penalties: for a shift of overtime, for working half a weekend, and for
	// a change from early to late on the next day.
	Overtime, SplitWeekend, Change int
}

// Duty is what a nurse does on a day.
type Duty struct{ Early, Late bool }

// Works reports whether the day has a shift.
func (d Duty) Works() bool { return d.Early || d.Late }

// Plan is the roster.
type Plan struct {
	Duty    [][7]Duty // by nurse and day
	Penalty []int     // by nurse
}

// Roster covers every shift within the hard rules, and bends the soft ones least.
//
//fathom:model
func Roster(m *dsl.Model, w Ward, x *Plan) {
	x.Duty = make([][7]Duty, len(w.Nurses))
	x.Penalty = make([]int, len(w.Nurses))
	var staffed [7]Cover
	total := 0
	for n, nurse := range w.Nurses {
		week := &x.Duty[n]
		for day := Mon; day <= Sun; day++ {
			week[day] = Duty{Early: m.Bool(), Late: m.Bool()}
			if week[day].Early {
				staffed[day].Early++
			}
			if week[day].Late {
				staffed[day].Late++
			}
			m.Require("one shift", !week[day].Early || !week[day].Late, nurse.Name, day)
			if day > Mon && week[day-1].Late {
				m.Require("night's rest", !week[day].Early, nurse.Name, day)
			}
		}
		for _, day := range nurse.Leave {
			m.Require("leave", !week[day].Works(), nurse.Name, day)
		}
		x.Penalty[n] = penalty(w, nurse, *week)
		total += x.Penalty[n]
	}
	for day := Mon; day <= Sun; day++ {
		m.Require("early cover", staffed[day].Early == w.Cover[day].Early, day)
		m.Require("late cover", staffed[day].Late == w.Cover[day].Late, day)
	}
	m.Minimize(float64(total))
}

// penalty scores one nurse's week by the soft rules.
func penalty(w Ward, nurse Nurse, week [7]Duty) int {
	points, shifts := 0, 0
	for day := Mon; day <= Sun; day++ {
		if week[day].Works() {
			shifts++
			points += nurse.Wishes[day]
		}
		if day > Mon && week[day-1].Early && week[day].Late {
			points += w.Change
		}
	}
	if week[Sat].Works() != week[Sun].Works() {
		points += w.SplitWeekend
	}
	return points + w.Overtime*max(0, shifts-nurse.Contract)
}
