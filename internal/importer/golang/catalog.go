package golang

import (
	"go/ast"
	"go/token"
	"go/types"
	"strconv"

	"github.com/rolewright/rolewright/internal/importer/code"
	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// catalog is the types and members of the code, as the design has them.
type catalog struct {
	*program
	classes   []*class
	byName    map[*types.TypeName]*class
	byPackage map[*types.Package]*class
	functions map[*types.Func]*function
	declared  []*function           // in the order of the source
	owners    map[*types.Var]*class // of fields and package variables
}

func newCatalog(p *program) *catalog {
	c := &catalog{
		program: p, byName: map[*types.TypeName]*class{}, byPackage: map[*types.Package]*class{},
		functions: map[*types.Func]*function{}, owners: map[*types.Var]*class{},
	}
	for _, u := range p.own {
		c.addClasses(u)
	}
	c.nameClasses()
	for _, k := range c.classes {
		c.addMembers(k)
	}
	for _, u := range p.own {
		for _, file := range u.files {
			for _, decl := range file.Decls {
				c.addDeclaration(u, decl)
			}
		}
	}
	return c
}

func (c *catalog) addClasses(u *unit) {
	own := c.newClass(u, u.files[0].Package, nil)
	c.byPackage[u.types] = own
	for _, file := range u.files {
		if file.Doc != nil && own.Description == "" {
			own.Description, own.Source = code.Summary(file.Doc.Text()), c.place(file.Package)
		}
		for _, decl := range file.Decls {
			group, _ := decl.(*ast.GenDecl)
			for i := 0; group != nil && group.Tok == token.TYPE && i < len(group.Specs); i++ {
				spec := group.Specs[i].(*ast.TypeSpec)
				name, _ := u.info.Defs[spec.Name].(*types.TypeName)
				if name == nil || name.IsAlias() || u.types.Scope().Lookup(name.Name()) != name {
					continue
				}
				k := c.newClass(u, spec.Pos(), docOf(group, spec.Doc))
				k.object, k.syntax, c.byName[name] = name, spec.Type, k
			}
		}
	}
}

func docOf(group *ast.GenDecl, own *ast.CommentGroup) *ast.CommentGroup {
	if own == nil && len(group.Specs) == 1 {
		return group.Doc
	}
	return own
}

func (c *catalog) newClass(u *unit, pos token.Pos, doc *ast.CommentGroup) *class {
	k := &class{
		Class: code.NewClass(&model.Type{Description: code.Summary(doc.Text()), Source: c.place(pos)}),
		unit:  u, methods: map[string]*function{},
	}
	c.classes = append(c.classes, k)
	return k
}

// nameClasses uses a package's name, or its import path where two would collide.
func (c *catalog) nameClasses() {
	name := func(k *class, prefix string) string {
		if k.object == nil {
			return prefix
		}
		return prefix + "." + k.object.Name()
	}
	uses := map[string]int{}
	for _, k := range c.classes {
		uses[name(k, k.unit.name)]++
	}
	var names source.Names
	for _, k := range c.classes {
		if k.Name = name(k, k.unit.name); uses[k.Name] > 1 {
			k.Name = name(k, k.unit.path)
		}
		k.Name = names.Take(k.Name)
	}
}

// classOf returns the class of a named type or of a pointer to one, or nil.
func (c *catalog) classOf(t types.Type) *class {
	if named, ok := gotypes.Pointee(t).(*types.Named); ok {
		return c.byName[named.Origin().Obj()]
	}
	return nil
}

// addMembers adds a struct's fields or an interface's methods, and what either embeds.
func (c *catalog) addMembers(k *class) {
	if k.object == nil {
		return
	}
	written := map[token.Pos]*ast.Field{}
	ast.Inspect(k.syntax, func(n ast.Node) bool {
		if field, ok := n.(*ast.Field); ok {
			for _, name := range field.Names {
				written[name.Pos()] = field
			}
		}
		return true
	})
	switch t := k.object.Type().Underlying().(type) {
	case *types.Struct:
		for field := range t.Fields() {
			if !field.Embedded() || !c.extend(k, field.Type(), field.Pos()) {
				c.addAttribute(k, field, written[field.Pos()])
			}
		}
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			if types.IsInterface(embedded) {
				c.extend(k, embedded, k.object.Pos())
			}
		}
		for method := range t.Methods() {
			f := c.addFunction(k, method.Name(), k.object.Pos(), method.Signature())
			f.abstract = method
			if field := written[method.Pos()]; field != nil {
				f.pos, f.method.Source = method.Pos(), c.place(method.Pos())
				c.describe(f, field.Doc, field.Type.(*ast.FuncType))
			}
		}
	}
}

func (c *catalog) extend(k *class, embedded types.Type, pos token.Pos) bool {
	super := c.classOf(embedded)
	if super == nil {
		return false
	}
	if !k.Extend(super.Class) {
		c.result.Notef(c.at(pos), "%s embeds %s, which embeds it in turn; the design has this as an attribute", k.Name, super.Name)
		return false
	}
	return true
}

func (c *catalog) addAttribute(k *class, v *types.Var, written *ast.Field) {
	if v.Name() == "_" {
		return
	}
	attribute := &model.Attribute{Name: source.Legal(v.Name()), Source: k.Source}
	if c.owns(v) {
		attribute.Source = c.place(v.Pos())
	}
	if written == nil {
		written = &ast.Field{}
	}
	attribute.Type = c.typeName(v.Type(), written.Type)
	attribute.Description = code.Summary(written.Doc.Text() + "\n" + written.Comment.Text())
	k.AddAttribute(attribute)
	if _, spelledOut := k.syntax.(*ast.StructType); spelledOut || c.owners[v] == nil {
		c.owners[v] = k
	}
}

// typeName returns a type's name for the design. It prefers the source text, which is
// the same whether or not the type's library is present.
func (c *catalog) typeName(t types.Type, written ast.Expr) string {
	const longest = 200
	var text string
	switch k := c.classOf(t); {
	case k != nil:
		return k.Name
	case written != nil:
		text = types.ExprString(written)
	case gotypes.IsKnown(t) && isSmall(t):
		text = types.TypeString(t, (*types.Package).Name)
	}
	if len(text) > longest {
		return ""
	}
	return text
}

func (c *catalog) addDeclaration(u *unit, decl ast.Decl) {
	own := c.byPackage[u.types]
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		c.addBody(u, decl)
	case *ast.GenDecl:
		for i := 0; decl.Tok == token.VAR && i < len(decl.Specs); i++ {
			spec := decl.Specs[i].(*ast.ValueSpec)
			for _, name := range spec.Names {
				if v, ok := u.info.Defs[name].(*types.Var); ok {
					c.addAttribute(own, v, &ast.Field{Doc: docOf(decl, spec.Doc), Comment: spec.Comment, Type: spec.Type})
				}
			}
			if len(spec.Values) > 0 {
				f := c.addFunction(own, "init", spec.Pos(), nil)
				f.bodies = append(f.bodies, spec)
			}
		}
	}
}

func (c *catalog) addBody(u *unit, decl *ast.FuncDecl) {
	object, _ := u.info.Defs[decl.Name].(*types.Func)
	if object == nil || object.Type() == nil || object.Name() == "_" {
		return
	}
	k := c.byPackage[u.types]
	if receiver := object.Signature().Recv(); receiver != nil {
		k = c.classOf(receiver.Type())
	}
	if k == nil || k.methods[object.Name()] != nil && object.Name() != "init" {
		c.result.Gapf(c.at(decl.Pos()), "%s is declared twice or on an unknown type, and is not in the design", object.Name())
		return
	}
	f := c.addFunction(k, object.Name(), decl.Name.Pos(), object.Signature())
	c.functions[object] = f
	c.describe(f, decl.Doc, decl.Type)
	if decl.Body == nil {
		c.result.Notef(c.at(decl.Pos()), "%s has no body in Go: what it does is not in the design", object.Name())
		return
	}
	f.bodies = append(f.bodies, decl.Body)
}

// addFunction returns a class's function, which is new unless it is a further "init".
func (c *catalog) addFunction(k *class, name string, pos token.Pos, signature *types.Signature) *function {
	if f := k.methods[name]; f != nil {
		return f
	}
	f := &function{class: k, pos: pos, signature: signature}
	f.method = &model.Method{Name: source.Legal(name), Private: !token.IsExported(name), Source: c.place(pos)}
	k.methods[name], c.declared = f, append(c.declared, f)
	k.AddMethod(f.method)
	return f
}

// describe gives a method its description, parameters and results.
func (c *catalog) describe(f *function, doc *ast.CommentGroup, written *ast.FuncType) {
	if f.method.Description == "" {
		f.method.Description = code.Summary(doc.Text())
	}
	var names source.Names
	each := func(list *ast.FieldList, visit func(name, typeName string)) {
		for i := 0; list != nil && i < len(list.List); i++ {
			field := list.List[i]
			typeName := c.typeName(f.class.unit.info.TypeOf(field.Type), field.Type)
			if len(field.Names) == 0 {
				visit("_", typeName)
			}
			for _, name := range field.Names {
				visit(name.Name, typeName)
			}
		}
	}
	each(written.Params, func(name, typeName string) {
		if name == "_" {
			name = "arg" + strconv.Itoa(len(f.method.Params)+1)
		}
		f.method.Params = append(f.method.Params, &model.Param{Name: names.Take(name), Type: typeName})
	})
	each(written.Results, func(_, typeName string) {
		if f.method.Returns != "" {
			f.method.Returns += ", "
		}
		f.method.Returns += typeName
	})
}
