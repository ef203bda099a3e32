// Service is an HTTP service that solves a model inside its handler, under a deadline for each request.
// Without -serve it sends itself one request, prints the reply and exits.
package main

import (
	"bytes"
	"context"
	_ "embed"
	"flag"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"
)

//go:embed request.json
var sample []byte

func main() {
	listen := flag.Bool("serve", false, "serve until interrupted")
	addr := flag.String("addr", "127.0.0.1:8080", "the `address` to serve on")
	flag.Parse()

	handler := newService(runtime.GOMAXPROCS(0)).routes()
	var err error
	if *listen {
		err = serve(*addr, handler)
	} else {
		err = demonstrate(handler)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// serve answers requests until Ctrl-C or SIGTERM. That cancels their contexts, so
// the solves under way reply at once with the best plans they have.
func serve(addr string, handler http.Handler) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return err
	}
	log.Printf("serving http://%s/dispatch", listener.Addr())
	server := &http.Server{
		Handler:      handler,
		ReadTimeout:  5 * time.Second,
		WriteTimeout: maxTimeout + 10*time.Second,
		BaseContext:  func(net.Listener) context.Context { return ctx },
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return server.Shutdown(context.Background())
	}
}

// demonstrate posts the sample to the handler on a free loopback port.
func demonstrate(handler http.Handler) error {
	server := httptest.NewServer(handler)
	defer server.Close()
	resp, err := server.Client().Post(server.URL+"/dispatch?timeout=10s", "application/json", bytes.NewReader(sample))
	if err != nil {
		return err
	}
	defer func() { _ = resp.Body.Close() }()
	fmt.Println(resp.Status)
	_, err = io.Copy(os.Stdout, resp.Body)
	return err
}
