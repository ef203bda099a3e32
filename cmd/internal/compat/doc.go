// Package compat tests that what was written against a release still works. Each
// folder of testdata is the record of one release; see docs/compatibility.md.
package compat
