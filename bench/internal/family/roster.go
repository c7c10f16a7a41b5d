package family

import "fmt"

// duty is what the rules of a roster remember of a person: the last shift, and the days worked in a row.
type duty struct {
	shift  string // d for day, n for night, or o for off
	worked int
}

var offDuty = duty{"o", 0}

// next lists what may follow. No day shift follows a night, and nobody works five days in a row.
func (d duty) next() []duty {
	switch {
	case d.worked == 4:
		return []duty{offDuty}
	case d.shift == "n":
		return []duty{{"n", d.worked + 1}, offDuty}
	}
	return []duty{{"d", d.worked + 1}, {"n", d.worked + 1}, offDuty}
}

// Roster asks for each person's shifts in turn, so that every shift's demand and every person's load are met exactly.
func Roster(days, staff int) Model {
	return Model{fmt.Sprintf("roster-%dx%d", days, staff), Nonempty, func(w *writer) {
		// The first counters are the loads, and each day then has one for either shift.
		counters := staff + 2*days
		type place struct {
			slot int // the days so far, of all people
			duty duty
		}
		places, numbers := []place{{0, offDuty}}, map[place]int{}
		var moves []move
		for from := 0; places[from].slot < staff*days; from++ {
			at := places[from]
			person, day := at.slot/days, at.slot%days
			for _, d := range at.duty.next() {
				to, adds := place{at.slot + 1, d}, tally{}
				if day == days-1 {
					to.duty = offDuty // the next person starts rested
				}
				if _, known := numbers[to]; !known {
					numbers[to], places = len(places), append(places, to)
				}
				if shift, works := map[string]int{"d": 0, "n": 1}[d.shift]; works {
					adds = tally{person: 1, staff + 2*day + shift: 1}
				}
				moves = append(moves, move{from, numbers[to], d.shift, adds})
			}
		}
		w.line("kind zvass\nalphabet d n o\ncounters %s\nstart q0\nfinal done", each(counters, "c%d", " "))
		end, total := w.wander(moves, staff*days)
		w.moves(moves, end, total)
	}}
}
