package java

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/words"
)

// withBeanCode adds to the terms that call a bean, such as @rights.isAdmin(), what the bean's code says.
func (a *accessReader) withBeanCode(d disjunction) disjunction {
	for _, clause := range d {
		for i := range clause {
			t := &clause[i]
			methods := a.methodsBehind(t.via)
			if methods == nil {
				continue
			}
			t.code = digestOf(methods)
			// A name such as "check" says nothing, where the one authority that its code names does.
			name := methods[0].Name
			if texts := textsIn(methods[0].Body()); t.grantee.name == name && isAmong(name, "check has can allow allowed permit verify") && len(texts) == 1 {
				t.grantee = authorityNamed(texts[0])
			}
		}
	}
	return append(d, a.shortcutsIn(d)...)
}

// shortcutsIn returns the callers whom a bean lets through before it looks at its arguments, as in
// "return isRoot() || mayEdit(id)". They need only the rest of the clause.
func (a *accessReader) shortcutsIn(d disjunction) (found disjunction) {
	for _, clause := range d {
		for i, t := range clause {
			methods := a.methodsBehind(t.via)
			if methods == nil || i > 0 && clause[i-1].via == t.via {
				continue
			}
			for _, name := range shortcutsOf(methods[0], 3) {
				if !slices.ContainsFunc(methods, func(m *syntax.Method) bool { return !slices.Contains(shortcutsOf(m, 3), name) }) {
					shortcut := term{grantee: namingFor(name)(name), text: name, via: t.via, code: t.code}
					found = append(found, append(those(clause, func(other term) bool { return other.via != t.via }), shortcut))
				}
			}
		}
	}
	return found
}

// shortcutsOf names the tests for an administrator, among a method's own class's, of which each makes it return true.
func shortcutsOf(m *syntax.Method, depth int) (names []string) {
	var visit func(n *syntax.Node)
	visit = func(n *syntax.Node) {
		switch {
		case n.Is(syntax.Binary) && n.Name == "||":
			visit(n.Kid(0))
			visit(n.Kid(1))
		case !n.Is(syntax.Call) || len(n.Targets) != 1 || n.Receiver() != nil && !n.Receiver().Is(syntax.This):
		case len(n.Args()) == 0 && hasWord(words.OfName(n.Name), "admin administrator superuser root"):
			names = source.Include(names, n.Name)
		case depth > 0:
			names = source.Include(names, shortcutsOf(n.Targets[0], depth-1)...)
		}
	}
	first := m.Body().Kid(0)
	arm := first.Kid(1)
	if arm.Is(syntax.Block) {
		arm = arm.Kid(0)
	}
	if first.Is(syntax.Return) || first.Is(syntax.If) && arm.Is(syntax.Return) && arm.Kid(0).Is(syntax.Literal) && arm.Kid(0).Name == "true" {
		visit(first.Kid(0))
	}
	return names
}

// methodsBehind returns the methods that "@bean.name" or "T(a.Type).name" may run.
func (a *accessReader) methodsBehind(call string) (methods []*syntax.Method) {
	match := constantName.FindStringSubmatch(call)
	if match == nil {
		return nil
	}
	k := a.beanOrType(match[1], match[2])
	for i := 0; k != nil && i < len(k.ancestry) && methods == nil; i++ {
		for _, m := range a.syntaxOf(k.ancestry[i]).Methods {
			if m.Name == match[3] {
				methods = append(methods, m.Implementations()...)
			}
		}
	}
	return methods
}

// digestOf hashes some methods, with those of their own classes that they call.
func digestOf(methods []*syntax.Method) string {
	var code []string
	for _, m := range source.Closure(methods, func(m *syntax.Method) (callees []*syntax.Method) {
		for n := range m.Body().All() {
			callees = append(callees, those(n.Targets, func(callee *syntax.Method) bool { return callee.Class == m.Class })...)
		}
		return callees
	}) {
		code = append(code, m.Body().Canonical())
	}
	slices.Sort(code)
	return digest(strings.Join(code, "\n"))
}

func textsIn(code *syntax.Node) (texts []string) {
	for n := range code.All() {
		if text, ok := n.Text(); ok && text != "" && !strings.Contains(text, " ") {
			texts = source.Include(texts, text)
		}
	}
	return texts
}
