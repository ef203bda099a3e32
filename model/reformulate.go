package model

import "context"

type asWrittenKey struct{}

// AsWritten returns a context under which Builder.Finish, and so the generated
// Solve functions, formulate each construct on its own, as it is written. The
// optimum is the same. It is for finding out what the reformulations gain.
func AsWritten(ctx context.Context) context.Context {
	return context.WithValue(ctx, asWrittenKey{}, true)
}
