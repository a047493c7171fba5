package routes

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

type typeKind int

const (
	otherKind typeKind = iota // of a library, or not known
	boolKind
	stringKind
	numberKind
	errorKind
	structKind
	interfaceKind
	listKind
	mapKind
	funcKind
)

// typ is a type as the source spells it. A nil *typ is a type that is not known.
type typ struct {
	kind              typeKind
	own               *namedType
	library, name     string
	element           *typ
	pointer, variadic bool
}

// namedType is a type that own code declares, or a struct type without a name.
type namedType struct {
	file    *file
	spec    *ast.TypeSpec
	object  *types.TypeName
	methods map[string]*function

	typ        *typ
	fields     []field
	required   []string    // the methods of an interface
	signatures []*function // of those methods
}

type field struct {
	variable
	embedded, tagged bool
}

var basicKinds = map[string]typeKind{"bool": boolKind, "string": stringKind, "error": errorKind, "any": interfaceKind}

var numberTypes = setOf("int int8 int16 int32 int64 uint uint8 uint16 uint32 uint64 uintptr byte rune float32 float64")

func basicType(name string) *typ {
	if kind, known := basicKinds[name]; known {
		return &typ{kind: kind}
	} else if numberTypes[name] {
		return &typ{kind: numberKind}
	}
	return nil
}

// resolve returns the type that an expression of a file names.
func (x *index) resolve(e ast.Expr, in *file) *typ {
	switch e := e.(type) {
	case *ast.Ident:
		if named := in.pkg.types[e.Name]; named != nil {
			return x.typeOf(named)
		}
		for _, p := range in.dotted {
			if named := p.types[e.Name]; named != nil {
				return x.typeOf(named)
			}
		}
		return basicType(e.Name)
	case *ast.SelectorExpr:
		importPath := in.imports[lastName(e.X)]
		if p := x.byPath[importPath]; p != nil && p.types[e.Sel.Name] != nil {
			return x.typeOf(p.types[e.Sel.Name])
		}
		return &typ{library: importPath, name: e.Sel.Name}
	case *ast.StarExpr:
		var t typ
		if base := x.resolve(e.X, in); base != nil {
			t = *base
		}
		t.pointer = true
		return &t
	case *ast.ParenExpr:
		return x.resolve(e.X, in)
	case *ast.IndexExpr:
		return x.resolve(e.X, in)
	case *ast.IndexListExpr:
		return x.resolve(e.X, in)
	case *ast.Ellipsis:
		return &typ{kind: listKind, element: x.resolve(e.Elt, in), variadic: true}
	case *ast.ArrayType:
		return &typ{kind: listKind, element: x.resolve(e.Elt, in)}
	case *ast.MapType:
		return &typ{kind: mapKind, element: x.resolve(e.Value, in)}
	case *ast.FuncType:
		return &typ{kind: funcKind}
	case *ast.InterfaceType:
		return &typ{kind: interfaceKind}
	case *ast.StructType:
		return x.typeOf(&namedType{file: in, spec: &ast.TypeSpec{Name: &ast.Ident{}, Type: e}})
	}
	return nil
}

func (x *index) typeOf(n *namedType) *typ {
	if n.typ != nil {
		return n.typ
	}
	t := &typ{own: n, name: n.spec.Name.Name}
	n.typ = t
	switch syntax := n.spec.Type.(type) {
	case *ast.StructType:
		t.kind = structKind
		for _, written := range syntax.Fields.List {
			f := field{variable{lastName(written.Type), x.resolve(written.Type, n.file)}, len(written.Names) == 0, written.Tag != nil}
			if f.embedded {
				n.fields = append(n.fields, f)
			}
			for _, name := range written.Names {
				f.name = name.Name
				n.fields = append(n.fields, f)
			}
		}
	case *ast.InterfaceType:
		t.kind = interfaceKind
		for _, written := range syntax.Methods.List {
			if len(written.Names) > 0 {
				n.required = append(n.required, written.Names[0].Name)
				n.signatures = append(n.signatures, &function{name: t.name + "." + written.Names[0].Name, short: written.Names[0].Name, file: n.file, body: &ast.BlockStmt{Lbrace: written.Pos()}})
				n.signatures[len(n.signatures)-1].syntax, _ = written.Type.(*ast.FuncType)
			} else if embedded := x.resolve(written.Type, n.file); embedded.named() != nil {
				n.required = append(n.required, embedded.own.required...)
				n.signatures = append(n.signatures, embedded.own.signatures...)
			}
		}
	default:
		switch base := x.resolve(syntax, n.file); {
		case base == nil:
		case n.spec.Assign.IsValid():
			*t = *base
		default:
			if t.kind, t.element = base.kind, base.element; base.own != nil {
				n.fields = base.own.fields
			}
		}
	}
	return t
}

// lastName returns the name that an expression ends in, as an embedded field is named for its type, or "".
func lastName(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	case *ast.StarExpr:
		return lastName(e.X)
	case *ast.ParenExpr:
		return lastName(e.X)
	case *ast.IndexExpr:
		return lastName(e.X)
	case *ast.IndexListExpr:
		return lastName(e.X)
	}
	return ""
}

func (t *typ) is(kind typeKind) bool { return t != nil && t.kind == kind }

func (t *typ) isBasic() bool { return t.is(boolKind) || t.is(stringKind) || t.is(numberKind) }

// isError reports whether a result of this type says that a call failed.
func (t *typ) isError() bool {
	return t != nil && (t.kind == errorKind || (t.pointer || t.kind == interfaceKind) && (strings.HasSuffix(t.name, "Error") || strings.HasSuffix(t.name, "Err")))
}

// isHandler reports whether values of the type can be the rest of a chain of middleware.
func (t *typ) isHandler() bool {
	return t != nil && (t.kind == funcKind || t.kind != structKind && (strings.Contains(t.name, "Handle") || t.name == "FilterChain" || t.name == "UnaryFunc"))
}

func (t *typ) named() *namedType {
	if t == nil {
		return nil
	}
	return t.own
}

func (t *typ) label() string {
	if t == nil {
		return ""
	}
	return t.name
}

func (t *typ) elem() *typ {
	if t == nil {
		return nil
	}
	return t.element
}

func (n *namedType) field(name string) *field {
	if i := slices.IndexFunc(n.fields, func(f field) bool { return f.name == name }); i >= 0 {
		return &n.fields[i]
	}
	return nil
}

const maxEmbedding = 5

// has reports whether the type has a field or method of its own code, embedded ones included.
func (n *namedType) has(name string, depth int) bool {
	if n == nil || depth > maxEmbedding {
		return false
	}
	return n.methods[name] != nil || slices.Contains(n.required, name) || slices.ContainsFunc(n.fields, func(f field) bool {
		return f.name == name || f.embedded && f.typ.named().has(name, depth+1)
	})
}

// embedsLibrary reports whether the type gets methods from a library's type.
func (n *namedType) embedsLibrary(depth int) bool {
	return n != nil && depth <= maxEmbedding && slices.ContainsFunc(n.fields, func(f field) bool { return f.promotesLibrary(depth) })
}

func (f field) promotesLibrary(depth int) bool {
	return f.embedded && f.typ != nil && (f.typ.library != "" && f.typ.library != "sync" || f.typ.own.embedsLibrary(depth+1))
}

var doubleWords = wordsOf("mock* fake* stub* test tests testing testutil* testhelper* fixture* noop nop dummy unimplemented")

// implementation returns the one type of own code that has all of an interface's methods, or nil.
func (x *index) implementation(of *namedType, method string) (only *namedType) {
	for _, f := range x.methods[method] {
		n := f.receiver
		x.typeOf(n)
		lacks := func(name string) bool { return !n.has(name, 0) }
		if slices.ContainsFunc(of.required, lacks) || doubleWords.in(n.spec.Name.Name) || doubleWords.in(n.file.pkg.Types.Name()) {
			continue
		} else if only != nil {
			return nil
		}
		only = n
	}
	return only
}

func (t *typ) libraryPath() string {
	if t == nil {
		return ""
	}
	return t.library
}
