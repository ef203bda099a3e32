package gen

import (
	"bytes"
	"context"
	"fmt"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fathom-mip/fathom/gen/flow"
	"github.com/fathom-mip/fathom/gen/fresh"
	"github.com/fathom-mip/fathom/gen/internal/variant"
	"github.com/fathom-mip/fathom/gen/load"
	"github.com/fathom-mip/fathom/gen/lower"
)

// Generated code holds copies of a model and its helpers, so it is right only
// in builds that have the files they came from. The models of a directory are
// grouped by that constraint, under each combination of the tags in question,
// and each group gets files of its own that bear it.

// maxTags is the number of tags up to which all their combinations are tried. Beyond it each is tried alone.
const maxTags = 4

// group is models that share a constraint.
type group struct {
	constraint variant.Constraint
	units      []*load.Unit
}

// survey is what the builds of one directory have.
type survey struct {
	*load.Dir
	groups  map[string]*group // by constraint
	tags    []string
	seen    map[string]bool // the files that some build has, by base name
	outputs map[int][]File  // what is there now, by variant
	errs    Errors
}

func surveyDir(ctx context.Context, d *load.Dir) (*survey, error) {
	s := &survey{Dir: d, groups: map[string]*group{}, seen: map[string]bool{}, outputs: map[int][]File{}}
	entries, err := os.ReadDir(d.Path)
	if err != nil {
		return nil, err
	}
	s.add(d)
	for _, entry := range entries {
		file, number := File{Path: filepath.Join(d.Path, entry.Name())}, variant.Number(entry.Name())
		if number == 0 && !slices.Contains(d.Ignored, file.Path) {
			continue
		}
		if file.Code, err = file.present(); err != nil {
			return nil, err
		}
		if number > 0 && file.generatedBefore() {
			s.outputs[number] = append(s.outputs[number], file)
		} else if len(modelsIn(file)) == 0 {
			continue
		}
		s.note(variant.Of(file.Path, file.Code))
	}
	for tried := map[string]bool{}; ; {
		all := combinations(s.tags)
		next := slices.IndexFunc(all, func(tags []string) bool { return !tried[strings.Join(tags, ",")] })
		if len(s.tags) == 0 || next < 0 {
			return s, ctx.Err()
		}
		tried[strings.Join(all[next], ",")] = true
		// A combination that does not load is one that nobody builds.
		if dirs, err := load.Tagged(ctx, d.Path, s.tags, all[next]); err == nil {
			s.add(dirs[0])
		}
	}
}

func (s *survey) note(c variant.Constraint) {
	s.tags = slices.Compact(slices.Sorted(slices.Values(append(c.Tags(), s.tags...))))
}

func combinations(tags []string) [][]string {
	all := [][]string{nil}
	for _, tag := range tags {
		if len(tags) > maxTags {
			all = append(all, []string{tag})
			continue
		}
		for _, without := range all {
			all = append(all, append(slices.Clip(without), tag))
		}
	}
	return all
}

// add notes the models of one build.
func (s *survey) add(d *load.Dir) {
	for _, name := range d.Files {
		s.seen[filepath.Base(name)] = true
	}
	for _, pos := range d.Stray {
		s.errs = append(s.errs, Error{pos, fresh.Directive + " must be in the comment directly above a function"})
	}
	found := map[string]*group{}
	for _, unit := range d.Units {
		parts := map[string]*load.Unit{}
		for k, model := range unit.Models {
			c := constraintOf(unit, k)
			key := c.String()
			if found[key] == nil {
				found[key] = &group{constraint: c}
			}
			if parts[key] == nil {
				parts[key] = unit.With(nil)
				found[key].units = append(found[key].units, parts[key])
			}
			parts[key].Models = append(parts[key].Models, model)
		}
	}
	for key, g := range found {
		// Where tags exclude each other, as when both files declare one helper, neither is to blame.
		if s.note(g.constraint); s.groups[key] == nil && (d == s.Dir || !slices.ContainsFunc(g.units, redeclares)) {
			s.groups[key], s.Name = g, d.Name
		}
	}
}

func redeclares(unit *load.Unit) bool {
	for _, e := range unit.Errors {
		if strings.Contains(e.Msg, "redeclared") {
			return true
		}
	}
	return false
}

// constraintOf returns the constraint of a unit's k-th model.
func constraintOf(unit *load.Unit, k int) variant.Constraint {
	if !unit.Varies {
		return nil
	}
	trial := unit.With(unit.Models[k : k+1])
	trial.Taken = maps.Clone(unit.Taken)
	func() {
		defer func() { _ = recover() }() // compileUnit reports it, as it does the errors
		flow.Analyze(lower.New(trial), unit.Models[k])
	}()
	return trial.Constraint()
}

// modelsIn returns the names and positions of the models in a Go file.
func modelsIn(file File) map[string]token.Position {
	if filepath.Ext(file.Path) != ".go" || !bytes.Contains(file.Code, []byte(fresh.Directive)) {
		return nil
	}
	fset, models := token.NewFileSet(), map[string]token.Position{}
	if syntax, _ := parser.ParseFile(fset, file.Path, file.Code, parser.ParseComments|parser.SkipObjectResolution); syntax != nil {
		for _, model := range fresh.Models(syntax) {
			models[model.Name.Name] = fset.Position(model.Name.Pos())
		}
	}
	return models
}

func (f File) holdsModel(name string) bool {
	return bytes.Contains(f.Code, fmt.Appendf(nil, "func compiled%s(", lower.Upper(name)))
}

// elsewhere returns the variants that belong to other platforms, and must stay as they are.
func (s *survey) elsewhere() map[int]bool {
	// A model that no build here has, with its position, and the constraints of those that one has.
	absent, present := map[string]token.Position{}, map[string][]variant.Constraint{}
	for _, path := range s.Ignored {
		if text, err := os.ReadFile(path); err == nil && !s.seen[filepath.Base(path)] {
			maps.Copy(absent, modelsIn(File{path, text}))
		}
	}
	for _, g := range s.groups {
		for _, unit := range g.units {
			for _, model := range unit.Models {
				present[model.Name.Name] = append(present[model.Name.Name], g.constraint)
			}
		}
	}
	kept := map[int]bool{}
	for number, files := range s.outputs {
		here := slices.ContainsFunc(files, func(f File) bool { return s.seen[filepath.Base(f.Path)] })
		for _, file := range files {
			old := variant.Of(file.Path, file.Code)
			for name, pos := range absent {
				if file.holdsModel(name) && here && present[name] == nil {
					s.errs = append(s.errs, Error{pos, fmt.Sprintf("this platform does not build model %s, so its code in %s would be lost; run the generator once with the GOOS and GOARCH that build it",
						name, filepath.Base(file.Path))})
				}
				kept[number] = kept[number] || file.holdsModel(name) && !here && !slices.ContainsFunc(present[name], old.Implies)
			}
			for name, constraints := range present {
				kept[number] = kept[number] || file.holdsModel(name) && !here && !slices.ContainsFunc(constraints, old.Implies)
			}
		}
	}
	return kept
}

// files returns the generated files of the directory as they should be.
func (s *survey) files() ([]File, Errors, error) {
	kept, wanted := s.elsewhere(), map[string][]byte{}
	for number, files := range s.outputs {
		for _, file := range files {
			if wanted[file.Path] = nil; kept[number] {
				wanted[file.Path] = file.Code
			}
		}
	}
	number := 0
	for _, key := range slices.Sorted(maps.Keys(s.groups)) {
		for number++; kept[number]; {
			number++
		}
		outputs, errs, err := compileGroup(s.Dir, s.groups[key], number)
		if err != nil {
			return nil, nil, err
		}
		s.errs = append(s.errs, errs...)
		for name, code := range outputs {
			wanted[filepath.Join(s.Path, name)] = code
		}
	}
	if len(s.errs) > 0 {
		return nil, s.errs, nil
	}
	var files []File
	for _, path := range slices.Sorted(maps.Keys(wanted)) {
		files = append(files, File{path, wanted[path]})
	}
	return files, nil, nil
}
