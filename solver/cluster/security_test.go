package cluster

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"github.com/fathom-mip/fathom/internal/cluster/broker"
)

func tempFile(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// selfSigned returns the files of a certificate for loopback, which is its own authority, and of its key.
func selfSigned(t *testing.T) (cert, key string) {
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		t.Fatal(err)
	}
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageDigitalSignature,
	}
	file := func(kind string, der []byte) string {
		return tempFile(t, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	return file("CERTIFICATE", must(x509.CreateCertificate(rand.Reader, template, template, public, private))),
		file("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(private)))
}

// solveThrough solves a model with a caller and a worker that both connect by c.
func solveThrough(t *testing.T, c Config) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	client := must(Connect(ctx, c))
	defer client.Close()
	stopped := make(chan error, 1)
	go func() { stopped <- Work(ctx, c, Capacity{Slots: 1}) }()
	begin(ctx, easy, client.Whole())().mustMatch(t, easy, easyOptimum())
	if cancel(); <-stopped != nil {
		t.Error("the worker failed")
	}
}

func TestTokenAndTLS(t *testing.T) {
	const secret = "correct-horse"
	cert, key := selfSigned(t)
	var said bytes.Buffer // The handler serialises its writes.
	log := slog.New(slog.NewTextHandler(&said, &slog.HandlerOptions{Level: slog.LevelDebug}))
	b := must(broker.Start(broker.Config{Listen: "127.0.0.1:0", Store: t.TempDir(), Token: secret, Cert: cert, Key: key, ClientCA: cert, Logger: log}))
	defer b.Stop()
	good := testConfig(b.URL())
	good.Token, good.CA, good.Cert, good.Key = secret, cert, cert, key
	solveThrough(t, good)

	address := strings.TrimPrefix(b.URL(), "tls://")
	var errs []error
	for want, spoil := range map[string]func(*Config){
		"asks for a token":        func(c *Config) { c.Token = "" },
		"refuses the token":       func(c *Config) { c.Token += "?" },
		"refuses the credentials": func(c *Config) { c.Token, c.URL = "", "tls://ann:"+secret+"@"+address },
		"is not trusted":          func(c *Config) { c.CA = "" },
		"cannot be read":          func(c *Config) { c.CA += ".gone" },
		"this side's certificate": func(c *Config) { c.Cert, c.Key = "", "" },
	} {
		c := good
		c.Logger = log
		spoil(&c)
		_, err := Connect(t.Context(), c)
		if errs = append(errs, err); !errors.Is(err, ErrUnreachable) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	b.Stop()
	if text := said.String() + errors.Join(errs...).Error(); strings.Contains(text, secret) {
		t.Errorf("the secret is in:\n%s", text)
	}
}

func TestURLsAreShownWithoutSecrets(t *testing.T) {
	for url, want := range map[string]string{
		"nats://ann:secret@a:1, tls://secret@b:2": "a:1,b:2",
		"a:1":                      "a:1",
		"nats://ann:secret%zz@a:1": "",
		"nats://secret/x@a:1":      "",
		"nats://secret,x@a:1":      "",
		"nats://ann:secret#@a:1":   "",
	} {
		got, err := withoutSecrets(url)
		if got != want || (err != nil) != (want == "") || err != nil && strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: got %q, %v", url, got, err)
		}
	}
}

func TestCredentialsFile(t *testing.T) {
	operator, system, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	resolver := &server.MemAccResolver{}
	for _, pair := range []nkeys.KeyPair{system, account} {
		claims := jwt.NewAccountClaims(must(pair.PublicKey()))
		if pair == account {
			claims.Limits.JetStreamLimits = jwt.JetStreamLimits{MemoryStorage: -1, DiskStorage: -1, Streams: -1, Consumer: -1}
		}
		if err := resolver.Store(claims.Subject, must(claims.Encode(operator))); err != nil {
			t.Fatal(err)
		}
	}
	s := must(server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(), NoSigs: true, MaxPayload: 16 << 10,
		TrustedKeys: []string{must(operator.PublicKey())}, SystemAccount: must(system.PublicKey()), AccountResolver: resolver,
	}))
	s.Start()
	defer s.WaitForShutdown()
	defer s.Shutdown()
	if !s.ReadyForConnections(longWait) {
		t.Fatal("the server did not start")
	}
	c := testConfig(s.ClientURL())
	if _, err := Connect(t.Context(), c); !errors.Is(err, ErrUnreachable) {
		t.Errorf("without credentials: got %v", err)
	}
	c.Credentials = tempFile(t, must(jwt.FormatUserConfig(must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account)), must(user.Seed()))))
	solveThrough(t, c)
}
