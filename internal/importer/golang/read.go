package golang

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"go/ast"
	"go/build"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/mod/modfile"

	"github.com/rolewright/rolewright/internal/importer/code"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/parallel"
	"github.com/rolewright/rolewright/model"
)

// module is a go.mod file.
type module struct {
	tree      code.Tree
	dir, path string
	text      []byte // as UTF-8, if the file is not that already
	guessed   bool   // there is no such file
}

// unit is a package, of own code or of a library.
type unit struct {
	path, name string
	module     *module       // nil for a library
	texts      []source.File // until they are parsed; a library's may have only their paths
	files      []*ast.File
	renamed    map[string]string // import paths that the standard library vendors
	imports    map[string]*unit
	types      *types.Package
	info       *types.Info // nil for a library
	typeErrors []types.Error
	checked    chan struct{}
}

// target is the platform whose files are read.
type target struct{ build.Context }

// newTarget defaults to linux/amd64 and not to the host, so that a laptop and a CI job
// import the same files.
func newTarget(uploaded bool) target {
	t := target{build.Context{GOOS: "linux", GOARCH: "amd64", Compiler: "gc", CgoEnabled: true, ReleaseTags: build.Default.ReleaseTags}}
	if uploaded {
		return t
	}
	t.GOOS, t.GOARCH = cmp.Or(os.Getenv("GOOS"), t.GOOS), cmp.Or(os.Getenv("GOARCH"), t.GOARCH)
	for flag := range strings.FieldsSeq(os.Getenv("GOFLAGS")) {
		if tags, ok := strings.CutPrefix(strings.TrimLeft(flag, "-"), "tags="); ok {
			t.BuildTags = strings.Split(tags, ",")
		}
	}
	return t
}

// builds reports whether a file's name and constraints let it into the build. One
// that is malformed is let in, for the parser to say what is wrong.
func (t target) builds(f source.File) bool {
	t.OpenFile = func(string) (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(f.Data)), nil }
	match, err := t.MatchFile("", strings.TrimSuffix(path.Base(f.Name), path.Ext(f.Name))+".go")
	return match || err != nil
}

func isSource(file string) bool {
	name := strings.ToLower(filepath.Base(file))
	return strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") && name[0] != '_' && name[0] != '.'
}

func exists(dir, name string) bool {
	info, err := os.Stat(filepath.Join(dir, name))
	return err == nil && info.Mode().IsRegular()
}

// read finds and parses the packages to import.
func (p *program) read(ctx context.Context, in source.Input) (err error) {
	p.target = newTarget(in.Uploaded)
	if p.reader, err = code.NewReader(in, p.result); err != nil {
		return err
	}
	for _, tree := range p.reader.Trees {
		if err := p.readTree(ctx, tree, in.Uploaded); err != nil {
			return err
		}
	}
	p.parse(ctx)
	if err := cmp.Or(ctx.Err(), p.result.Err()); err != nil {
		return err
	}
	if len(p.own) == 0 {
		return source.Refuse(model.Position{}, "there is no Go code to import: name a folder with .go files other than tests")
	}
	p.result.Design.Name = source.Legal(p.own[0].module.path)
	return nil
}

// readTree reads what "./..." means in a module. A workspace, or a folder that is
// in no module, stands for all the modules in it.
func (p *program) readTree(ctx context.Context, tree code.Tree, uploaded bool) error {
	top := tree.Dir
	for !uploaded && !exists(top, "go.mod") && top != filepath.Dir(top) {
		top = filepath.Dir(top)
	}
	modules := map[string]*module{tree.Dir: p.readModule(tree, top)}
	all := modules[tree.Dir] == nil || exists(tree.Dir, "go.work")
	enter := func(dir string) bool {
		if name := filepath.Base(dir); name == "vendor" || name == "testdata" || name[0] == '_' {
			return false
		}
		if exists(dir, "go.mod") && !all {
			if !p.isTree(dir) {
				p.result.Notef(tree.At(dir), "this is a module of its own, and was not read; name it as a further path to import it too")
			}
			return false
		}
		modules[dir] = cmp.Or(p.readModule(tree, dir), modules[filepath.Dir(dir)])
		return true
	}
	var outside []string // the files that are in no module
	packages := len(p.own)
	err := p.reader.Walk(ctx, tree, enter, func(file string) error {
		m := modules[filepath.Dir(file)]
		switch {
		case !isSource(file):
			return nil
		case m == nil:
			outside = append(outside, file)
			return nil
		}
		return p.readSource(tree, m, file)
	})
	if err != nil || len(outside) == 0 {
		return err
	}
	if len(p.own) > packages {
		for _, file := range outside {
			p.result.Gapf(tree.At(filepath.Dir(file)), "this folder is in no module, and was not read")
		}
		return nil
	}
	m := guessModule(tree, outside)
	p.result.Notef(tree.At(tree.Dir), "there is no go.mod, so the code was read as the module %s, with the libraries in its vendor folder", m.path)
	for _, file := range outside {
		if err := p.readSource(tree, m, file); err != nil {
			return err
		}
	}
	return nil
}

func (p *program) isTree(dir string) bool {
	return slices.ContainsFunc(p.reader.Trees, func(tree code.Tree) bool { return tree.Dir == dir })
}

// readModule returns the module whose go.mod is in a folder, or nil.
func (p *program) readModule(tree code.Tree, dir string) *module {
	if !exists(dir, "go.mod") {
		return nil
	}
	f, err := p.reader.Read(tree, filepath.Join(dir, "go.mod"))
	if problems, failed := errors.AsType[model.Problems](err); failed {
		p.result.Failf(problems[0].Position, "%s", problems[0].Message)
		return nil
	}
	text, ok := p.reader.Text(f)
	m := &module{tree: tree, dir: dir, path: modfile.ModulePath(text)}
	if ok && m.path == "" {
		p.result.Failf(f.At(1), "this file has no line that names the module")
	}
	if !bytes.Equal(text, f.Data) {
		m.text = text
	}
	return m
}

func (p *program) readSource(tree code.Tree, m *module, file string) error {
	f, err := p.reader.Read(tree, file)
	if err != nil {
		return err
	}
	// Leave the line ends of a file that the compiler accepts: for the compiler, a lone CR
	// does not end a comment.
	if utf8.Valid(f.Data) && bytes.IndexByte(f.Data, '\n') >= 0 && bytes.IndexByte(f.Data, 0) < 0 {
		f.Data = bytes.TrimSuffix(bytes.TrimLeft(f.Data, "\ufeff"), []byte("\x1a"))
	} else if text, ok := p.reader.Text(f); ok {
		f.Data = text
	} else {
		return nil
	}
	if !p.target.builds(f) {
		p.result.Notef(f.At(0), "this file is not built for %s/%s, and was not read", p.target.GOOS, p.target.GOARCH)
		return nil
	}
	inner, _ := filepath.Rel(m.dir, filepath.Dir(file)) // both are absolute
	importPath := path.Join(m.path, filepath.ToSlash(inner))
	u := p.units[importPath]
	if u == nil {
		u = &unit{path: importPath, module: m}
		p.units[importPath], p.own = u, append(p.own, u)
	} else if u.module.dir != m.dir {
		p.result.Failf(f.At(0), "the package %s is also in %s; import one of the two", importPath, path.Dir(u.texts[0].Name))
	}
	u.texts = append(u.texts, f)
	return nil
}

// parse parses own code in parallel. Its positions are in the order of the files' names all
// the same, so that comparing two gives the same answer in every run.
func (p *program) parse(ctx context.Context) {
	type job struct {
		unit  *unit
		index int
		text  source.File
		fset  *token.FileSet // of this file alone
		err   error
	}
	var jobs []*job
	for _, u := range p.own {
		u.files = make([]*ast.File, len(u.texts))
		for i, f := range u.texts {
			jobs = append(jobs, &job{unit: u, index: i, text: f, fset: token.NewFileSet()})
		}
		u.texts = nil
	}
	base := p.fset.Base()
	for _, j := range slices.SortedStableFunc(slices.Values(jobs), func(a, b *job) int { return cmp.Compare(a.text.Name, b.text.Name) }) {
		j.fset.AddFile("", base, 0) // the parser puts its file right after this one
		base = j.fset.Base() + len(j.text.Data) + 1
	}
	parallel.Each(len(jobs), func(i int) {
		if j := jobs[i]; ctx.Err() == nil {
			j.unit.files[j.index], j.err = parser.ParseFile(j.fset, j.text.Name, j.text.Data, parser.ParseComments|parser.SkipObjectResolution)
		}
	})
	if ctx.Err() != nil {
		return
	}
	for _, j := range jobs {
		file := j.unit.files[j.index]
		p.fset.AddExistingFiles(j.fset.File(file.FileStart))
		p.checkParsed(j.unit, j.text, file, j.err)
	}
}

// checkParsed refuses a file that does not parse, since what it calls cannot be known.
func (p *program) checkParsed(u *unit, f source.File, file *ast.File, parseError error) {
	if list, failed := errors.AsType[scanner.ErrorList](parseError); failed {
		at := p.fset.PositionFor(file.FileStart+token.Pos(list[0].Pos.Offset), false)
		p.result.Failf(model.Position{File: f.Name, Line: at.Line, Column: at.Column}, "this is not valid Go: %s", list[0].Msg)
	} else if u.name = cmp.Or(u.name, file.Name.Name); u.name != file.Name.Name {
		p.result.Failf(p.at(file.Package), "this file is in package %s, and others in its folder are in %s", file.Name.Name, u.name)
	}
}
