package lu

// Entries returns the number of entries in the factors.
func (lu *LU) Entries() int {
	if lu.f == nil {
		return 0
	}
	return len(lu.f.l.index) + len(lu.f.u.index)
}

// Bytes returns the storage of all factors, those that Marks hold and the spare ones included.
func (lu *LU) Bytes() (bytes int64) {
	const entry, line, slot = 12, 24, 20
	for _, f := range lu.made {
		bytes += int64(entry*(cap(f.etas.Index)+cap(f.readers.links)) + 4*cap(f.readers.latest) + slot*cap(f.posOfSlot))
		for _, t := range [...]*triangle{&f.l, &f.lT, &f.u, &f.uT} {
			bytes += int64(entry*cap(t.index) + line*cap(t.lines))
		}
	}
	return bytes
}
