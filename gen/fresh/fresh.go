// Package fresh tells whether generated code is as new as its models, without
// the compiler. The test that "fathom gen" writes calls it.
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
	"path/filepath"
	"slices"
	"strings"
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
}

// Check returns an error unless the package in the current directory has the
// digest that it had when its code was generated.
func Check(digest string, sources []Source) error {
	if _, err := os.Stat(Outputs[1]); err != nil {
		return nil // a test binary that runs away from its source has nothing to compare
	}
	now, err := Digest(".", sources)
	if err != nil {
		return fmt.Errorf("the generated code is stale: %w; run go generate", err)
	}
	if now != digest {
		return errors.New("the generated code is stale: a model has changed; run go generate")
	}
	return nil
}

// Digest hashes the names of the models in dir and the tokens of the sources.
func Digest(dir string, sources []Source) (string, error) {
	hash := sha256.New()
	models, err := modelNames(dir)
	if err != nil {
		return "", err
	}
	text := fmt.Appendln(nil, models)
	for _, source := range sources {
		if text, err = appendTokens(text, filepath.Join(dir, filepath.FromSlash(source.File)), source.Names); err != nil {
			return "", err
		}
	}
	hash.Write(text)
	return fmt.Sprintf("%x", hash.Sum(nil)[:12]), nil
}

func modelNames(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, entry := range entries {
		if built, _ := build.Default.MatchFile(dir, entry.Name()); !built || entry.IsDir() || filepath.Ext(entry.Name()) != ".go" {
			continue
		}
		text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return nil, err
		}
		if !bytes.Contains(text, []byte(Directive)) {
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
func appendTokens(out []byte, path string, names []string) ([]byte, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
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
