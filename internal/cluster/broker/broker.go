// Package broker runs a NATS server with JetStream inside this process, so that
// a cluster needs nothing installed.
package broker

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"os"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Config describes a server.
type Config struct {
	// Listen is HOST:PORT. Port 0 picks a free one.
	Listen string
	// Store is the folder in which work outlasts a restart.
	Store string
	// Token, if not empty, is the secret that clients must give.
	Token string
	// Cert and Key are the paths of the server's TLS certificate and key.
	Cert, Key string
	// ClientCA, if not empty, is the path of the certificate that must have signed each client's.
	ClientCA string
	// Logger, if not nil, gets the server's warnings.
	Logger *slog.Logger
}

// options checks the configuration, and opens nothing.
func (c Config) options() (*server.Options, error) {
	host, portText, err := net.SplitHostPort(c.Listen)
	port, portErr := strconv.ParseUint(portText, 10, 16)
	switch {
	case err != nil || portErr != nil:
		return nil, fmt.Errorf("cannot listen on %q: expected HOST:PORT, as in 127.0.0.1:4222", c.Listen)
	case !isLoopback(host) && c.Token == "" && c.ClientCA == "":
		return nil, fmt.Errorf("will not listen on %s without credentials: beyond loopback, give a token or require client certificates", c.Listen)
	case (c.Cert == "") != (c.Key == ""), c.ClientCA != "" && c.Cert == "":
		return nil, errors.New("TLS needs both the server's certificate and its key")
	case c.Store == "":
		return nil, errors.New("the server needs a folder for its store")
	}
	o := &server.Options{
		Host: host, Port: cmp.Or(int(port), server.RANDOM_PORT), JetStream: true, StoreDir: c.Store,
		Authorization: c.Token, NoSigs: true,
	}
	if host == "localhost" {
		o.Host = "127.0.0.1" // whatever the resolver would make of it
	}
	if c.Cert != "" {
		o.TLS, o.TLSVerify = true, c.ClientCA != ""
		o.TLSConfig, err = server.GenTLSConfig(&server.TLSConfigOpts{CertFile: c.Cert, KeyFile: c.Key, CaFile: c.ClientCA, Verify: o.TLSVerify})
	}
	return o, err
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && address.IsLoopback()
}

// Broker is a running server.
type Broker struct {
	server *server.Server
	store  *os.File // locked
}

// Start returns once the server takes connections.
func Start(c Config) (*Broker, error) {
	o, err := c.options()
	if err != nil {
		return nil, err
	}
	s, err := server.NewServer(o)
	if err != nil {
		return nil, err
	}
	store, err := claimStore(c.Store)
	if err != nil {
		return nil, err
	}
	b := &Broker{s, store}
	log := &logger{to: cmp.Or(c.Logger, slog.New(slog.DiscardHandler))}
	s.SetLogger(log, false, false)
	s.Start()
	const step, longest = 50 * time.Millisecond, time.Minute // A large store takes time to recover.
	for began := time.Now(); log.failure() == nil && time.Since(began) < longest; {
		if s.ReadyForConnections(step) {
			return b, nil
		}
	}
	b.Stop()
	return nil, cmp.Or(log.failure(), errors.New("the server did not start"))
}

// URL returns the address for clients.
func (b *Broker) URL() string { return b.server.ClientURL() }

// Stop shuts the server down, and waits for that.
func (b *Broker) Stop() {
	b.server.Shutdown()
	b.server.WaitForShutdown()
	_ = b.store.Close() // Nothing was written.
}

// logger passes on the server's warnings, and keeps its first fatal error.
// Traces, which would show what clients send, are never written.
type logger struct {
	to    *slog.Logger
	mutex sync.Mutex
	fatal error
}

func (l *logger) Noticef(string, ...any) {}
func (l *logger) Debugf(string, ...any)  {}
func (l *logger) Tracef(string, ...any)  {}

func (l *logger) Warnf(format string, args ...any)  { l.to.Warn(fmt.Sprintf(format, args...)) }
func (l *logger) Errorf(format string, args ...any) { l.to.Error(fmt.Sprintf(format, args...)) }

func (l *logger) Fatalf(format string, args ...any) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.fatal = cmp.Or(l.fatal, fmt.Errorf(format, args...))
}

func (l *logger) failure() error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.fatal
}
