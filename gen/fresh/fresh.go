// Package fresh tells whether generated code is as new as its models, without
// the compiler. The test that "fathom gen" writes calls it.
//
// It is plumbing: write no calls of it by hand.
package fresh

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/scanner"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fathom-mip/fathom/gen/internal/variant"
)

// Directive is the comment that marks a model function.
const Directive = "//fathom:model"

// Outputs are the names of the files generated for the models in a package, in
// its tests and in its external tests.
var Outputs = [3]string{"fathom_gen.go", "fathom_gen_test.go", "fathom_gen_ext_test.go"}

// Source lists the declarations in one file on which generated code depends.
type Source struct {
	File  string // relative to the package, with slashes
	Names []string

	// Package is the import path of a file in another module, in which case File is its base name.
	Package string
}

// edition starts a digest that covers build constraints. The first release wrote digests without it.
const edition = "2-"

// Check returns an error unless the package in the current directory has the
// digest that it had when its code was generated.
func Check(digest string, sources []Source) error {
	if generated, _ := filepath.Glob("fathom_gen*_test.go"); len(generated) == 0 {
		return nil // a test binary that runs away from its source has nothing to compare
	}
	now, err := digestOf(".", sources, strings.HasPrefix(digest, edition))
	if err != nil {
		return fmt.Errorf("the generated code is stale: %w; run go generate", err)
	}
	if now != digest {
		return errors.New("the generated code is stale: a model has changed; run go generate")
	}
	return nil
}

// Digest hashes the names of the models in dir, and the tokens and build constraints of the sources.
func Digest(dir string, sources []Source) (string, error) { return digestOf(dir, sources, true) }

func digestOf(dir string, sources []Source, constraints bool) (string, error) {
	// The tags of a test are not those of the generator, so they must not decide which models count.
	counts := func(name string, text []byte) bool {
		if constraints {
			return len(variant.Of(name, text)) == 0 ||
				slices.ContainsFunc(sources, func(s Source) bool { return s.Package == "" && s.File == name })
		}
		built, _ := build.Default.MatchFile(dir, name)
		return built
	}
	models, err := modelNames(dir, counts)
	if err != nil {
		return "", err
	}
	text, dirs := fmt.Appendln(nil, models), map[string]string{"": dir}
	for _, source := range sources {
		if dirs[source.Package] == "" {
			if dirs[source.Package], err = locate(dir, source.Package); err != nil {
				return "", err
			}
		}
		path := filepath.Join(dirs[source.Package], filepath.FromSlash(source.File))
		file, err := os.ReadFile(path)
		if err != nil {
			return "", err
		}
		if constraints {
			text = fmt.Appendln(text, variant.Of(path, file))
		}
		if text, err = appendTokens(text, path, file, source.Names); err != nil {
			return "", err
		}
	}
	hash := sha256.Sum256(text)
	if constraints {
		return fmt.Sprintf("%s%x", edition, hash[:12]), nil
	}
	return fmt.Sprintf("%x", hash[:12]), nil
}

// locate returns the directory of a package as a build in dir finds it: in the
// workspace, a replacement, the vendor directory or the module cache.
func locate(dir, importPath string) (string, error) {
	command := exec.Command("go", "list", "-e", "-find", "-f", "{{.Dir}}", "--", importPath)
	command.Dir = dir
	out, err := command.Output()
	if found := strings.TrimSpace(string(out)); err == nil && found != "" {
		return found, nil
	}
	return "", errors.Join(fmt.Errorf("go list cannot find package %s", importPath), err)
}

func modelNames(dir string, counts func(name string, text []byte) bool) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, entry := range entries {
		if entry.IsDir() || strings.ContainsAny(entry.Name()[:1], "_.") || filepath.Ext(entry.Name()) != ".go" {
			continue
		}
		text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return nil, err
		}
		if !bytes.Contains(text, []byte(Directive)) || !counts(entry.Name(), text) {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), entry.Name(), text, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		for _, model := range Models(file) {
			names = append(names, model.Name.Name)
		}
	}
	return names, nil
}

// appendTokens appends the named declarations, less their comments and layout.
func appendTokens(out []byte, path string, text []byte, names []string) ([]byte, error) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, path, text, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	for _, decl := range file.Decls {
		if !slices.ContainsFunc(Names(decl), func(name string) bool { return slices.Contains(names, name) }) {
			continue
		}
		part := text[fset.Position(decl.Pos()).Offset:fset.Position(decl.End()).Offset]
		var s scanner.Scanner
		s.Init(token.NewFileSet().AddFile(path, -1, len(part)), part, nil, 0)
		for _, tok, literal := s.Scan(); tok != token.EOF; _, tok, literal = s.Scan() {
			out = fmt.Appendln(out, tok, literal)
		}
	}
	return out, nil
}

// Models returns the functions in a file that bear the Directive.
func Models(file *ast.File) []*ast.FuncDecl {
	var models []*ast.FuncDecl
	for _, decl := range file.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok && fn.Doc != nil && slices.ContainsFunc(fn.Doc.List, IsDirective) {
			models = append(models, fn)
		}
	}
	return models
}

// IsDirective reports whether a comment is the Directive.
func IsDirective(c *ast.Comment) bool { return strings.Fields(c.Text)[0] == Directive }

// Names returns the names that decl declares, a method's as "Type.Method".
func Names(decl ast.Decl) []string {
	var names []string
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		if decl.Recv == nil || len(decl.Recv.List) == 0 {
			return []string{decl.Name.Name}
		}
		for node := range ast.Preorder(decl.Recv.List[0].Type) {
			if id, ok := node.(*ast.Ident); ok {
				return []string{id.Name + "." + decl.Name.Name}
			}
		}
	case *ast.GenDecl:
		for _, spec := range decl.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				names = append(names, spec.Name.Name)
			case *ast.ValueSpec:
				for _, id := range spec.Names {
					names = append(names, id.Name)
				}
			}
		}
	}
	return names
}
