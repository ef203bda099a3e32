package variant_test

import (
	"fmt"
	"testing"

	"github.com/fathom-mip/fathom/gen/internal/variant"
)

func TestConstraintOfAFile(t *testing.T) {
	for _, c := range []struct{ name, text, want, tags string }{
		{"linux.go", "package p\n//go:build late\n", "", "[]"},
		{"a_b_linux_arm64_test.go", "package p", "arm64 && linux", "[]"},
		{"a_windows.go", "// Licence.\r\n\r\n//go:build go1.18 && (fast || unix) && !slow\r\n\r\npackage p", "!slow && (fast || unix) && windows", "[slow fast]"},
		{"a_fast.go", "//go:build go1.99 || ignore\n\npackage p", "go1.99 || ignore", "[]"},
	} {
		if got := variant.Of(c.name, []byte(c.text)); got.String() != c.want || fmt.Sprint(got.Tags()) != c.tags {
			t.Errorf("%s: %q with tags %v, want %q with %s", c.name, got, got.Tags(), c.want, c.tags)
		}
	}
}
