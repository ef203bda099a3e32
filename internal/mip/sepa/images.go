package sepa

import "slices"

const (
	// Only cuts of at most maxImagedLength entries get images, and those
	// may have imageShare times as many entries as the problem.
	maxImagedLength = 12
	imageShare      = 50
)

// Symmetries lists the images of a cut under a group's generators; see symmetry.Group.
type Symmetries interface {
	// Moving appends the generators that move column j.
	Moving(dst []int32, j int32) []int32
	// Image returns where a generator takes column j.
	Image(generator, j int32) int32
}

// imageSpace is the workspace of addImages.
type imageSpace struct {
	symmetries Symmetries
	known      map[uint64]bool // the cuts whose orbits have been listed
	entries    int
	generators []int32
}

// UseSymmetry makes the separator pool the symmetric images of the short cuts that it
// selects. Otherwise the LP evades each cut by moving to another of the
// problem's like parts, where the same cut must be found again.
func (s *Separator) UseSymmetry(symmetries Symmetries) {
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
	s.images = imageSpace{symmetries: symmetries, known: make(map[uint64]bool)}
}

// addImages adds to the pool the orbits of the batch's short cuts.
func (s *Separator) addImages() {
	m, p := &s.images, &s.pool
	if m.symmetries == nil || s.methods[s.fromPool()].off {
		return
	}
	for k, rhs := range s.batch.Upper {
		index, value := s.batch.Rows.Row(k)
		if len(index) > maxImagedLength || m.known[exactHash(index, value, rhs)] {
			continue
		}
		next := len(p.cuts)
		for s.poolImages(index, value, rhs); next < len(p.cuts); next++ {
			if m.entries > imageShare*s.p.NumNonzeros() || s.interrupted() {
				return
			}
			index, value := p.rows.Row(next)
			s.poolImages(index, value, p.cuts[next].rhs)
		}
	}
}

// poolImages adds to the pool the new images of a cut under each generator.
func (s *Separator) poolImages(index []int32, value []float64, rhs float64) {
	m, p := &s.images, &s.pool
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
			p.add(imageIndex, imageValue, rhs, s.fromPool())
		}
	}
}

// exactHash tells cuts of unit size apart to about six digits.
func exactHash(index []int32, value []float64, rhs float64) uint64 {
	return hashRow(index, value, 1) + uint64(int64(rhs*hashGrid+0.5))
}
