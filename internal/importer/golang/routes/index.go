package routes

import (
	"go/ast"
	"go/token"
	"go/types"
	"strconv"

	"github.com/rolewright/rolewright/internal/importer/golang/importpath"
)

// index is the declarations of own code. Names are resolved from the syntax, since the
// type checker gives up on any expression that touches an absent library.
type index struct {
	packages   []*pkg
	byPath     map[string]*pkg
	standard   map[string]*types.Package
	functions  []*function // declared ones and outermost literals, in the order of the source
	literals   map[*ast.FuncLit]*function
	methods    map[string][]*function
	declared   map[types.Object]*namedType
	assignedAt map[string][]token.Pos // where the fields among those are declared, if that is known
	assigned   map[string]bool        // names of variables and fields that some statement changes
}

type pkg struct {
	*Package
	files     []*file
	functions map[string]*function
	types     map[string]*namedType
	variables map[string]*global
	inits     []*function
}

type file struct {
	pkg     *pkg
	syntax  *ast.File
	imports map[string]string // paths, by the names that the file uses
	dotted  []*pkg

	kind                routerKind
	surveyed, generated bool
}

// global is a package's variable.
type global struct {
	name     string
	file     *file
	spec     *ast.ValueSpec
	position int
	cell     *cell // nil until it is first used
}

// function is a declared function or a literal.
type function struct {
	Func
	name, short string // as in "Server.Login" and "Login"; a literal has those of its declaration
	file        *file
	syntax      *ast.FuncType
	body        *ast.BlockStmt
	decl        *ast.FuncDecl
	receiver    *namedType

	params, results []variable
	callers         []*function
	routing         bool // it leads to code that registers routes or serves them
	guarding        bool // it is near code that reads the caller or refuses one
	refusing        bool // its own code speaks of a refusal
	panics          bool
	inGeneric       bool // it is a literal in a function with type parameters
	runs, active    int
}

type variable struct {
	name string
	typ  *typ
}

func newIndex(packages []*Package) *index {
	x := &index{
		byPath: map[string]*pkg{}, standard: map[string]*types.Package{}, literals: map[*ast.FuncLit]*function{},
		methods: map[string][]*function{}, declared: map[types.Object]*namedType{}, assigned: map[string]bool{}, assignedAt: map[string][]token.Pos{},
	}
	for _, given := range packages {
		if given.Types == nil {
			continue
		}
		p := &pkg{Package: given, functions: map[string]*function{}, types: map[string]*namedType{}, variables: map[string]*global{}}
		x.packages, x.byPath[given.Types.Path()] = append(x.packages, p), p
		for _, imported := range given.Types.Imports() {
			if importpath.IsStandard(imported.Path()) {
				x.standard[imported.Path()] = imported
			}
		}
	}
	for _, p := range x.packages {
		for _, syntax := range p.Files {
			p.files = append(p.files, x.addFile(p, syntax))
		}
	}
	for _, p := range x.packages { // a signature may name the types of any package
		for _, f := range p.files {
			x.addFunctions(f)
		}
	}
	for _, f := range x.functions {
		x.readSignature(f)
	}
	return x
}

func (x *index) addFile(p *pkg, syntax *ast.File) *file {
	f := &file{pkg: p, syntax: syntax, imports: map[string]string{}, generated: ast.IsGenerated(syntax)}
	for _, spec := range syntax.Imports {
		importPath, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
		name, own := importpath.Name(importPath), x.byPath[importPath]
		if spec.Name != nil {
			name = spec.Name.Name
		} else if own != nil {
			name = own.Types.Name()
		}
		if f.imports[name] = importPath; name == "." && own != nil {
			f.dotted = append(f.dotted, own)
		}
	}
	for _, decl := range syntax.Decls {
		group, _ := decl.(*ast.GenDecl)
		for i := 0; group != nil && i < len(group.Specs); i++ {
			switch spec := group.Specs[i].(type) {
			case *ast.TypeSpec:
				t := &namedType{file: f, spec: spec, methods: map[string]*function{}}
				t.object, _ = p.Info.Defs[spec.Name].(*types.TypeName)
				p.types[spec.Name.Name], x.declared[t.object] = t, t
			case *ast.ValueSpec:
				for position, name := range spec.Names {
					p.variables[name.Name] = &global{name: name.Name, file: f, spec: spec, position: position}
				}
			}
		}
	}
	return f
}

func (x *index) addFunctions(f *file) {
	for _, decl := range f.syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Body != nil {
				x.addFunction(f, decl)
			}
		case *ast.GenDecl:
			for i := 0; decl.Tok == token.VAR && i < len(decl.Specs); i++ {
				spec := decl.Specs[i].(*ast.ValueSpec)
				outer := &function{file: f, short: spec.Names[0].Name, name: f.pkg.Types.Name() + "." + spec.Names[0].Name}
				ast.Inspect(spec, func(n ast.Node) bool {
					literal, found := n.(*ast.FuncLit)
					if found {
						x.functions = append(x.functions, x.literal(literal, outer))
					}
					return !found
				})
			}
		}
	}
}

func (x *index) addFunction(in *file, decl *ast.FuncDecl) {
	p, short := in.pkg, decl.Name.Name
	f := &function{short: short, name: p.Types.Name() + "." + short, file: in, syntax: decl.Type, body: decl.Body, decl: decl}
	f.Object, _ = p.Info.Defs[decl.Name].(*types.Func)
	switch {
	case decl.Recv != nil && len(decl.Recv.List) == 1:
		if f.receiver = p.types[lastName(decl.Recv.List[0].Type)]; f.receiver == nil {
			return
		}
		f.name = f.receiver.spec.Name.Name + "." + short
		f.receiver.methods[short], x.methods[short] = f, append(x.methods[short], f)
	case short == "init":
		p.inits = append(p.inits, f)
	default:
		p.functions[short] = f
	}
	x.functions = append(x.functions, f)
}

// literal returns the function of a literal that is written in another.
func (x *index) literal(syntax *ast.FuncLit, outer *function) *function {
	f := x.literals[syntax]
	if f == nil {
		f = &function{Func: Func{Literal: syntax}, name: outer.name, short: outer.short, file: outer.file, syntax: syntax.Type, body: syntax.Body}
		f.inGeneric = outer.inGeneric || outer.syntax != nil && outer.syntax.TypeParams != nil
		x.literals[syntax] = f
		x.readSignature(f)
	}
	return f
}

func (x *index) readSignature(f *function) {
	f.params, f.results = x.variables(f.syntax.Params, f.file), x.variables(f.syntax.Results, f.file)
}

func (x *index) variables(list *ast.FieldList, in *file) (variables []variable) {
	for i := 0; list != nil && i < len(list.List); i++ {
		field := list.List[i]
		t := x.resolve(field.Type, in)
		if len(field.Names) == 0 {
			variables = append(variables, variable{"_", t})
		}
		for _, name := range field.Names {
			variables = append(variables, variable{name.Name, t})
		}
	}
	return variables
}

// result returns the type of the first result, or nil.
func (f *function) result() *typ {
	if f == nil || len(f.results) == 0 {
		return nil
	}
	return f.results[0].typ
}
