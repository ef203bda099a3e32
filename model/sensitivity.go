package model

// Range is how far a number may fall and how far it may rise. Each is zero or more, and may be infinite.
type Range struct{ Down, Up float64 }
