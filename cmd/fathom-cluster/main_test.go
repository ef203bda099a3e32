package main

import (
	"bufio"
	"context"
	"io"
	"os"
	"strings"
	"sync"
	"testing"
)

func run(ctx context.Context, stdout io.Writer, line string) error {
	cmd := newRootCommand()
	cmd.SetOut(stdout)
	cmd.SetErr(io.Discard)
	cmd.SetArgs(strings.Fields(line))
	return cmd.ExecuteContext(ctx)
}

func TestServeWorkAndSolve(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"token": "secret\n",
		"a.lp":  "max\n 5 x + 4 y\nst\n 6 x + 4 y <= 23\n 2 x + 4 y <= 11\ngen\n x y\nend",
		"b.lp":  "min\n x\nst\n x >= 2\n x <= 1\nend",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	background := func(stdout io.WriteCloser, line string) (stop func()) {
		ctx, cancel := context.WithCancel(t.Context())
		var running sync.WaitGroup
		running.Go(func() {
			if err := run(ctx, stdout, line); err != nil {
				t.Errorf("%s: %v", line, err)
			}
			_ = stdout.Close()
		})
		return func() { cancel(); running.Wait() }
	}
	announced, stdout := io.Pipe()
	defer background(stdout, "serve --listen 127.0.0.1:0 --store store --token-file token")()
	url, err := bufio.NewReader(announced).ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	connection := " --token-file token --url " + url
	expect := func(line string, wanted ...string) {
		var said strings.Builder
		if err := run(t.Context(), &said, line); err != nil {
			said.WriteString("error: " + err.Error())
		}
		for _, want := range wanted {
			if !strings.Contains(said.String(), want) {
				t.Errorf("%s: got %q, want %q", line, said.String(), want)
			}
		}
	}
	expect("solve a.lp --url "+url, "asks for a token")
	expect("solve a.lp b.lp --patience 50ms"+connection, "no worker is present")

	defer background(stdout, "work"+connection)()
	connection += " --patience 2m"
	expect("solve a.lp --json"+connection, `"status":"optimal","objective":19`)
	expect("solve a.lp b.lp gone.lp --solutions out"+connection, "a.lp\toptimal\t19\t", "b.lp\tinfeasible\t-\t", "error: 1 of 3 files")
	if text, err := os.ReadFile("out/a.lp.sol"); err != nil || string(text) != "=obj= 19\nx 3\ny 1\n" {
		t.Errorf("got %q, %v", text, err)
	}
}
