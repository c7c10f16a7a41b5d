package cdcl

// propagate assigns the last literal of every clause whose others are false,
// until none is left. It returns a clause that is false, or noRef.
func (s *Solver) propagate() (conflict ref) {
	values, arena := s.values, s.arena
	for conflict == noRef && s.head < len(s.trail) {
		falsified := s.trail[s.head].not()
		s.head++
		list := s.watches[falsified]
		s.effort += 1 + len(list)
		kept := 0
		for i := 0; i < len(list); i++ {
			w := list[i]
			list[kept] = w
			kept++
			if values[w.blocker] == True {
				continue
			}
			other, c := w.blocker, w.clause&^binaryBit
			if w.clause&binaryBit == 0 {
				lits := arena.lits(c)
				other = lits[0] ^ lits[1] ^ falsified
				if values[other] == True {
					list[kept-1].blocker = other
					continue
				}
				if k := notFalse(lits, int(arena[c+resumeWord]), values); k != 0 {
					arena[c+resumeWord] = lit(k)
					l := lits[k]
					if values[l] == True {
						list[kept-1].blocker = l
						continue
					}
					lits[0], lits[1], lits[k] = other, l, falsified
					s.watches[l] = append(s.watches[l], watch{other, c})
					kept--
					continue
				}
			}
			if values[other] == False {
				conflict = c
				kept += copy(list[kept:], list[i+1:])
				break
			}
			s.assign(other, c)
		}
		s.watches[falsified] = s.watches[falsified][:kept]
	}
	return conflict
}

// notFalse returns the index of an unwatched literal that is not false, or 0. It
// searches in a circle from start, so that long clauses do not take quadratic time.
func notFalse(lits []lit, start int, values []Truth) int {
	for k := start; k < len(lits); k++ {
		if values[lits[k]] != False {
			return k
		}
	}
	for k := 2; k < start; k++ {
		if values[lits[k]] != False {
			return k
		}
	}
	return 0
}
