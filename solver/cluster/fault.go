package cluster

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/nats-io/nats.go"
)

// faultError marks a failure of the cluster, after which package solver still returns the best solution.
type faultError struct{ error }

func (e faultError) Unwrap() error { return e.error }
func (faultError) ClusterFault()   {}

// asFault marks any error but the caller's own closing of the client.
func asFault(err error) error {
	if err == nil || errors.Is(err, ErrClosed) {
		return err
	}
	return faultError{err}
}

// refusedError is an [ErrUnreachable] with a message of its own: the server is there, and no waiting will help.
type refusedError struct{ error }

func (e refusedError) Unwrap() []error { return []error{ErrUnreachable, e.error} }

// connectionError says why there is no connection to the server at the given place.
func (c Config) connectionError(place string, err error) error {
	refused := func(format string) error { return refusedError{fmt.Errorf("cluster: "+format+": %w", place, err)} }
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, unreadable := errors.AsType[*fs.PathError](err)
	text := strings.ToLower(fmt.Sprint(err)) // The server's own errors come as text.
	unauthorised := errors.Is(err, nats.ErrAuthExpired) || errors.Is(err, nats.ErrAuthRevoked) || strings.Contains(text, nats.AUTHORIZATION_ERR)
	switch {
	case unauthorised && c.Token != "":
		return refused("the server at %s refuses the token")
	case unauthorised && c.Credentials == "" && !strings.Contains(c.URL, "@"):
		return refused("the server at %s asks for a token or credentials, and none were given")
	case unauthorised:
		return refused("the server at %s refuses the credentials")
	case untrusted:
		return refused("the certificate of the server at %s is not trusted")
	// In TLS 1.3 the refusal follows the handshake, and the connection may close before its alert is read.
	case strings.Contains(text, "remote error: tls:"), strings.Contains(text, "closed by remote after tls handshake"):
		return refused("the server at %s refuses this side's certificate, or the lack of one")
	case errors.Is(err, nats.ErrSecureConnWanted):
		return refused("the server at %s does not offer TLS")
	case unreadable:
		return refused("a file for connecting to %s cannot be read")
	}
	return fmt.Errorf("%w at %s: %w", ErrUnreachable, place, err)
}

// refusal returns an error if the connection has ended for good, as it does only when the server has come to refuse its credentials.
func (l *link) refusal() error {
	if err := l.conn.LastError(); l.conn.IsClosed() && err != nil {
		return l.connectionError(l.place, err)
	} else if l.conn.IsClosed() {
		return ErrUnreachable
	}
	return nil
}
