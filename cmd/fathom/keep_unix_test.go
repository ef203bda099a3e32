//go:build unix

package main

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

// commandVariable turns the test binary into the command.
const commandVariable = "FATHOM_TEST_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(commandVariable) != "" {
		main()
		return
	}
	os.Exit(m.Run())
}

// The plan is written whatever becomes of the terminal or the pipe once there is one.
func TestThePlanOutlastsItsReader(t *testing.T) {
	for name, c := range map[string]struct {
		closePipe bool
		signals   []syscall.Signal
	}{
		"hang-up":                 {true, []syscall.Signal{syscall.SIGHUP, syscall.SIGHUP}},
		"closed pipe":             {true, []syscall.Signal{syscall.SIGINT}},
		"a signal and its copies": {false, []syscall.Signal{syscall.SIGTERM, syscall.SIGTERM, syscall.SIGHUP}},
		"limit on CPU time":       {false, []syscall.Signal{syscall.SIGXCPU}},
	} {
		t.Run(name, func(t *testing.T) {
			self, selfErr := os.Executable()
			r, w, err := os.Pipe()
			if selfErr != nil || err != nil {
				t.Fatal(selfErr, err)
			}
			defer r.Close() //nolint:errcheck // It may be closed already.
			inFolder(t, "hard.lp", marketSplit())
			cmd := exec.Command(self, strings.Fields("solve hard.lp -o hard.sol --threads 1 --time-limit 30s")...)
			cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), commandVariable+"=1"), w, w
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			_ = w.Close()
			for lines := bufio.NewScanner(r); lines.Scan() && !announcesSolution(lines.Text()); {
			}
			if c.closePipe {
				_ = r.Close()
			}
			for _, signal := range c.signals {
				_ = cmd.Process.Signal(signal) // The process may have ended by the second.
			}
			// A copy that comes after the command has finished its work may still end it.
			if err := cmd.Wait(); err != nil && len(c.signals) == 1 {
				t.Errorf("the command ended with %v", err)
			}
			if o := runCommand(nil, "check hard.lp hard.sol"); o.status != 0 {
				t.Errorf("got %+v", o)
			}
		})
	}
}
