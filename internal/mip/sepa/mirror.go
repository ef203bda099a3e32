package sepa

import "slices"

const (
	// Only cuts of at most maxMirroredLength entries are mirrored, and their images
	// may have mirrorShare times as many entries as the problem.
	maxMirroredLength = 12
	mirrorShare       = 50
)

// Symmetries lists the images of a cut under a group's generators; see symmetry.Group.
type Symmetries interface {
	// Moving appends the generators that move column j.
	Moving(dst []int32, j int32) []int32
	// Image returns where a generator takes column j.
	Image(generator, j int32) int32
}

// mirrorSpace is the workspace of mirrorBatch.
type mirrorSpace struct {
	symmetries Symmetries
	known      map[uint64]bool // the cuts whose orbits have been listed
	entries    int
	generators []int32
}

// Mirror makes the separator pool the mirror images of the short cuts that it
// selects. Otherwise the LP evades each cut by moving to another of the
// problem's like parts, where the same cut must be found again.
func (s *Separator) Mirror(symmetries Symmetries) {
	// A cut may rely on implied integers, so its images need theirs to be so too.
	var moving []int32
	for j, implied := range s.options.ImpliedInteger {
		if !implied {
			continue
		}
		moving = symmetries.Moving(moving[:0], int32(j))
		for _, generator := range moving {
			if !s.options.ImpliedInteger[symmetries.Image(generator, int32(j))] {
				return
			}
		}
	}
	s.mirror = mirrorSpace{symmetries: symmetries, known: make(map[uint64]bool)}
}

// mirrorBatch adds to the pool the orbits of the batch's short cuts.
func (s *Separator) mirrorBatch() {
	m, p := &s.mirror, &s.pool
	if m.symmetries == nil || s.methods[fromPool].off {
		return
	}
	for k, rhs := range s.batch.Upper {
		index, value := s.batch.Rows.Row(k)
		if len(index) > maxMirroredLength || m.known[exactHash(index, value, rhs)] {
			continue
		}
		next := len(p.cuts)
		for s.poolImages(index, value, rhs); next < len(p.cuts); next++ {
			if m.entries > mirrorShare*s.p.NumNonzeros() || s.interrupted() {
				return
			}
			index, value := p.rows.Row(next)
			s.poolImages(index, value, p.cuts[next].rhs)
		}
	}
}

// poolImages adds to the pool the new images of a cut under each generator.
func (s *Separator) poolImages(index []int32, value []float64, rhs float64) {
	m, p := &s.mirror, &s.pool
	m.known[exactHash(index, value, rhs)] = true
	m.generators = m.generators[:0]
	for _, j := range index {
		m.generators = m.symmetries.Moving(m.generators, j)
	}
	slices.Sort(m.generators)
	for _, generator := range slices.Compact(m.generators) {
		s.cut.reset(s.n)
		s.entries = s.entries[:0]
		for k, j := range index {
			image := m.symmetries.Image(generator, j)
			s.cut.add(image, value[k])
			s.entries = append(s.entries, entry{image, value[k]})
		}
		imageIndex, imageValue := s.sortEntries()
		s.work += 6 * int64(len(index))
		if hash := exactHash(imageIndex, imageValue, rhs); !m.known[hash] {
			m.known[hash] = true
			m.entries += len(index)
			p.add(imageIndex, imageValue, rhs, fromPool)
		}
	}
}

// exactHash tells cuts of unit size apart to about six digits.
func exactHash(index []int32, value []float64, rhs float64) uint64 {
	return hashRow(index, value, 1) + uint64(int64(rhs*hashGrid+0.5))
}
