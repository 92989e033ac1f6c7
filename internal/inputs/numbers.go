package inputs

// numberSet holds the numbers of facts. The early ones, which all projects share, have a bit each.
// A bit for every fact would make each project's cost grow with the solution.
type numberSet struct {
	early [32]uint64
	late  map[int32]struct{}
}

// add reports whether the number is new.
func (s *numberSet) add(number int32) bool {
	if word, bit := int(number/64), uint64(1)<<(number%64); word < len(s.early) {
		isNew := s.early[word]&bit == 0
		s.early[word] |= bit
		return isNew
	}
	if s.late == nil {
		s.late = map[int32]struct{}{}
	}
	before := len(s.late)
	s.late[number] = struct{}{}
	return len(s.late) > before
}

func (s *numberSet) clear() {
	clear(s.early[:])
	clear(s.late)
}
