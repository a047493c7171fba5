package routes

import (
	"cmp"
	"go/ast"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/importpath"
	"github.com/rolewright/rolewright/model"
)

func isLibraryGuard(o *object) bool {
	title := importpath.Name(o.library) + " " + o.name
	if o.library == "" || importpath.IsStandard(o.library) || notIdentityWords.in(o.name) && !strings.Contains(o.name, "Config") || loaderWords.in(o.name) && o.name != "Handler" {
		return isOwnRequire(o.library, o.name)
	}
	return authLibraryWord.in(title) && !strings.HasSuffix(o.name, "Handler") || policyWords.in(title) || isOwnRequire(o.library, o.name) || o.name == "Handler" && authLibraryWord.in(title)
}

// libraryGuard applies middleware whose code is absent, by what its name says.
func (m *machine) libraryGuard(o *object) {
	o = o.firstCall() // the middleware, and not the handler that it returned
	r := m.request
	at := site{nameOf(o), r.stage().site.pos}
	switch said := m.meaningOfName(o.args, nil, at.name, o.name); {
	case said != nil:
		said.site.pos = at.pos
		m.noteMeant(said)
	case isOwnRequire(o.library, o.name):
		m.require(m.given(m.requireGuard(o), site{"Require", at.pos}))
	case o.library == "" && o.taint == 0 && guardWords.in(o.name) && !strings.HasSuffix(o.name, "Handler"), isLibraryGuard(o) && policyWords.in(at.name):
		m.require(m.given(&model.Guard{Admits: model.AdmitsUnknown, Digest: m.digestOf(o)}, at))
	case o.library == "" && o.open && o.request == 0 && !r.inHandler() && !serves(o, 4):
		// It is the project's own, and its code was not found.
		m.require(m.given(&model.Guard{Admits: model.AdmitsUnknown, Digest: m.digestOf(o)}, site{cmp.Or(at.name, "middleware that was not found"), at.pos}))
	case isLibraryGuard(o):
		needed := m.signedIn()
		if adminWords.in(o.name) {
			needed = m.role(o.name)
		}
		r.tests = append(r.tests, test{atoms: m.support(needed), site: at, stage: len(r.stages) - 1})
		m.require(m.or(m.skips(o), needed))
	}
}

// skips returns the condition under which a library's middleware lets a request by unchecked.
func (m *machine) skips(o *object) cond {
	for _, v := range ingredients(o) {
		if config, ok := v.(*object); ok {
			for _, name := range []string{"Skipper", "Next", "Filter"} {
				if c := config.fields[name]; c != nil {
					if skipper, ok := c.value.(*closure); ok {
						return m.truth(m.interpret(skipper, []value{m.part(contextPart)}, skipper.body, nil))
					}
				}
			}
		}
	}
	return never
}

// callKnownOwn models own code whose meaning is known: the registration of a gRPC service, a
// copy of Rolewright's middleware, a writer that remembers its answer, and a log. It returns nil for
// any other.
func (m *machine) callKnownOwn(c *closure, args []value, at ast.Node) value {
	importPath := c.file.pkg.Types.Path()
	if m.request != nil && len(args) == 0 && asksIfWritten(c.short) {
		return m.written(c.short)
	}
	if c.result().is(boolKind) && len(c.params) == 1 && c.params[0].typ == nil { // of a type parameter
		if found := m.setHas(c.receiver, c.short, args); found != nil {
			return found
		}
	}
	if m.request != nil && c.decl != nil && len(c.results) == 0 && logWords.in(c.file.pkg.Types.Name()) && !slices.ContainsFunc(args, writes) {
		return null{}
	}
	if isOwnRequire(importPath, c.short) && c.decl != nil {
		return &object{birth: m.born(), open: true, exists: true, called: true, library: importPath, name: c.short, args: args}
	} else if m.request == nil && c.decl != nil && strings.HasPrefix(c.short, "Register") && (c.file.routerKind() == rpcRouter || c.file.routerKind() == gatewayRouter) && c.file.generated {
		return m.registerService(c.short, importPath, args, at)
	}
	return nil
}
