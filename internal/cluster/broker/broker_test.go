package broker

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The guard is tried on the options alone, so that nothing ever listens beyond loopback.
func TestOnlyLoopbackIsOpenToAll(t *testing.T) {
	for listen, open := range map[string]bool{
		"127.0.0.1:0": true, "localhost:1": true, "[::1]:1": true,
		":1": false, "0.0.0.0:1": false, "[::]:1": false, "localhost.invalid:1": false,
	} {
		c := Config{Listen: listen, Store: "store"}
		if _, err := c.options(); (err == nil) != open || !open && !strings.Contains(err.Error(), "without credentials") {
			t.Errorf("%s without a token: got %v", listen, err)
		}
		c.Token = "secret"
		if o, err := c.options(); err != nil || o.Authorization != c.Token {
			t.Errorf("%s with a token: got %v", listen, err)
		}
	}
}

func TestATakenPortIsAnError(t *testing.T) {
	first, err := Start(Config{Listen: "127.0.0.1:0", Store: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	defer first.Stop()
	address := strings.TrimPrefix(first.URL(), "nats://")
	if _, err := Start(Config{Listen: address, Store: t.TempDir()}); err == nil || !strings.Contains(err.Error(), address) {
		t.Errorf("got %v", err)
	}
}

func TestAStoreHasOneServer(t *testing.T) {
	c := Config{Listen: "127.0.0.1:0", Store: t.TempDir()}
	for range 2 { // Stopping frees the store.
		first, err := Start(c)
		if err != nil {
			t.Fatal(err)
		}
		if second, err := Start(c); err == nil {
			second.Stop()
			t.Error("a second server started")
		} else if !strings.Contains(err.Error(), "another server is using the store "+c.Store) {
			t.Errorf("got %v", err)
		}
		first.Stop()
	}
}

func TestAnUnwritableStoreIsNamed(t *testing.T) {
	folder := t.TempDir()
	file := filepath.Join(folder, "jetstream")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, store := range []string{file, filepath.Join(file, "below"), folder} {
		if _, err := Start(Config{Listen: "127.0.0.1:0", Store: store}); err == nil || !strings.Contains(err.Error(), "cannot write the store "+store) {
			t.Errorf("got %v", err)
		}
	}
}
