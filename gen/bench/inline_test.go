package bench

import (
	"os/exec"
	"strings"
	"testing"
)

// A call costs more than the shortcuts themselves, and they are close to the compiler's limit.
func TestShortcutsAreInlined(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "build", "-gcflags=-m", "../../model").CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for _, name := range []string{"Extend", "ExtendBy", "ExtendNum", "ExtendNumBy"} {
		if !strings.Contains(string(out), "can inline (*Builder)."+name+"\n") {
			t.Errorf("the compiler cannot inline Builder.%s", name)
		}
	}
}
