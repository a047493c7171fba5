package java

import (
	"slices"

	"github.com/rolewright/rolewright/internal/importer/java/setup"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/model"
)

// follow traces a method of a bean that configures the application.
func (a *accessReader) follow(app *application, k *class, m *syntax.Method) setup.Trace {
	context := setup.Context{Settings: app.settings}
	for _, member := range app.classes {
		context.Classes = append(context.Classes, a.syntaxOf(member))
	}
	trace := context.Follow(a.syntaxOf(k), m)
	if trace.CutOff {
		a.result.Gapf(a.at(m.Class.File, m.Line), "%s is too long to follow to its end, so rules or routes that it sets may be missing", m.Name)
	}
	return trace
}

// whereIs returns where a call or key is written, or else a fallback.
func (a *accessReader) whereIs(v *setup.Value, fallback model.Position) model.Position {
	if v.Node == nil {
		return fallback
	}
	return a.at(v.In.File, v.Node.Line)
}

// eachMethod visits the methods, own or inherited, of the application's concrete classes.
func (a *accessReader) eachMethod(app *application, visit func(k *class, m *syntax.Method)) {
	for _, k := range those(app.classes, func(k *class) bool { return !k.IsAbstract }) {
		own := a.syntaxOf(k)
		for _, above := range own.Ancestry() {
			for _, m := range above.Methods {
				if !slices.ContainsFunc(m.OverriddenBy, func(o *syntax.Method) bool { return own.DescendsFrom(o.Class) }) {
					visit(k, m)
				}
			}
		}
	}
}
