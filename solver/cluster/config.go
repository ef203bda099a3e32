// Package cluster solves problems on other machines, through NATS JetStream.
//
// A [Client] gives options for [solver.Solve] and for generated Solve functions:
// [Client.Whole] for each of many models, and [Client.Split] for one hard one.
// [Work] is the other end. Workers are sent matrices, so they need none of the
// caller's code, and the caller verifies each solution that comes back.
package cluster

import (
	"cmp"
	"errors"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"
)

// The ways in which a cluster fails a solve, for errors.Is. If the solve has a
// solution by then, it returns that with the status [solver.ClusterFailed], and
// the error as its Fault; only ErrClosed is always returned as the error.
var (
	ErrNoWorkers   = errors.New("cluster: no worker is present")
	ErrUnreachable = errors.New("cluster: the NATS server cannot be reached")
	ErrCallback    = errors.New("cluster: workers cannot call back into this program")
	ErrClosed      = errors.New("cluster: the client is closed")
)

// IsDown reports whether err is a fault of the cluster and not of one solve, so that others would fail too.
func IsDown(err error) bool {
	return errors.Is(err, ErrNoWorkers) || errors.Is(err, ErrUnreachable) || errors.Is(err, ErrClosed)
}

// Config says how to reach a cluster. A zero field has the default given here.
type Config struct {
	// URL names the NATS server, or several with commas between them. It may
	// hold a user and password, which no error or log repeats. It has no default.
	URL string
	// Token is the secret of a server that asks for one.
	Token string
	// Credentials is the path of a NATS credentials file.
	Credentials string
	// CA is the path of the certificate that signed the server's, if the system
	// does not know it. Cert and Key are the paths of this side's own, if the
	// server asks for one. Any of them turns on TLS.
	CA, Cert, Key string
	// Options are further options for the connection.
	Options []nats.Option

	// Patience is how long a solve waits for its first sign of a worker: 5 s.
	Patience time.Duration
	// Outage is how long a solve under way lasts without server or workers: 1 minute.
	Outage time.Duration
	// RampUp is the least time for which a search runs before it is split, at
	// the caller or at a worker. By default it is 1 s or, if that is longer, four
	// times what the root took, since every subtree pays for a root of its own.
	RampUp time.Duration
	// Subtrees is the most pieces that a search is split into: four for each idle worker, and at least eight.
	Subtrees int
	// Heartbeat is how often workers and callers show that they are alive: 2 s.
	// A task goes to another worker after three missed beats. The first
	// program to use a server sets it for all.
	Heartbeat time.Duration

	// Logger, if not nil, is told of connections, tasks and faults.
	Logger *slog.Logger
}

func (c Config) withDefaults() (Config, error) {
	switch {
	case c.URL == "":
		return c, errors.New("cluster: the URL is empty")
	case min(c.Patience, c.Outage, c.RampUp, c.Heartbeat) < 0:
		return c, errors.New("cluster: a length of time is negative")
	case c.Subtrees < 0 || c.Subtrees == 1:
		return c, errors.New("cluster: a search must be split into at least two subtrees")
	case c.Heartbeat > 0 && c.Heartbeat < 10*time.Millisecond:
		return c, errors.New("cluster: the heartbeat must be at least 10 ms")
	case (c.Cert == "") != (c.Key == ""):
		return c, errors.New("cluster: a certificate and its key must be given together")
	}
	c.Patience, c.Outage = cmp.Or(c.Patience, 5*time.Second), cmp.Or(c.Outage, time.Minute)
	c.Heartbeat = cmp.Or(c.Heartbeat, 2*time.Second)
	c.Logger = cmp.Or(c.Logger, slog.New(slog.DiscardHandler))
	return c, nil
}
