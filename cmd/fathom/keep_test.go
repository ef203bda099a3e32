package main

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"
)

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(b []byte) (int, error) { return f(b) }

func announcesSolution(line string) bool {
	const withSource = 7 // fields in such a line of the progress table
	return len(strings.Fields(line)) >= withSource && strings.Contains(line, "s  ") && !strings.Contains(line, "found by")
}

func TestAFailedWriteKeepsThePlan(t *testing.T) {
	full := writerFunc(func([]byte) (int, error) { return 0, errors.New("the disk is full") })
	removeFolder := writerFunc(func(b []byte) (int, error) { return len(b), os.RemoveAll("out") })
	for line, stdout := range map[string]io.Writer{"-o out/w.sol": io.Discard, "-o -": full, "--values": full, "--values --json": full} {
		inFolder(t, "w.lp", workshop)
		if err := os.Mkdir("out", 0o700); err != nil {
			t.Fatal(err)
		}
		cmd := newRootCommand()
		cmd.SetOut(stdout)
		cmd.SetErr(removeFolder)
		cmd.SetArgs(strings.Fields("solve w.lp " + line))
		err := cmd.Execute()
		if err == nil {
			t.Fatalf("%s: there is no error", line)
		}
		_, path, _ := strings.Cut(err.Error(), "saved in ")
		if text, readErr := os.ReadFile(path); readErr != nil || string(text) != "=obj= 21\nchairs 3\ntables 1\n" {
			t.Errorf("%s: %v, and that holds %q", line, err, text)
		}
	}
}

func TestKeysOfTheJSONAreDistinct(t *testing.T) {
	inFolder(t, "m.lp", "max\n B\xe4r + B\xf6r + Bär\nst\n c: B\xe4r <= 1\n c: B\xf6r <= 2\n c~2: Bär <= 3\nend",
		"free.lp", "max\n B\xe4r + B\xf6r\nst\n B\xe4r - B\xf6r = 0\nend", "none.lp", "min\n x\nst\n \xe4: x >= 2\n \xf6: x <= 1\nend")
	for _, c := range [][3]string{
		{"m.lp --values --duals", "values slacks", `{"Bär~2":1,"Bör":2,"Bär":3} {"c":0,"c~3":0,"c~2":0}`},
		{"free.lp", "ray", `{"Bär":1,"Bör":1}`},
		{"none.lp --explain", "conflict", `{"members":["ä","ö"],"irreducible":true}`},
	} {
		if got := runCommand(nil, "solve --json "+c[0]).fields(t, strings.Fields(c[1])...); got != c[2] {
			t.Errorf("%s: got %s, want %s", c[0], got, c[2])
		}
	}
	if o := runCommand(strings.NewReader("B\xe4r -1"), "check m.lp - --json"); !strings.Contains(o.stdout, `"Bär"`) {
		t.Errorf("got %+v", o)
	}
}
