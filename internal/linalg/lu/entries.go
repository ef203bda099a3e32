package lu

// Entries returns the number of entries in the factors.
func (lu *LU) Entries() int {
	if lu.f == nil {
		return 0
	}
	return len(lu.f.l.index) + len(lu.f.u.index)
}
