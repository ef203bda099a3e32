package solver

import (
	"context"

	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
)

// Backend runs a search somewhere else. Package cluster provides one; the
// interface is not meant to be implemented outside this module.
type Backend interface {
	Search(ctx context.Context, p *model.Problem, c search.Config) *search.Outcome
}

// WithBackend hands the searches for each objective and alternative to
// backend. Starts, duals and explanations are still worked out in this process.
func WithBackend(backend Backend) Option { return always(func(s *settings) { s.backend = backend }) }

// PartNames returns the names that Without accepts.
func PartNames() []string { return search.PartNames() }
