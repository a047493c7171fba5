package checks

import (
	"slices"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// resolver is a HandlerMethodArgumentResolver that looks at the caller. It gives the caller to
// the parameters that it supports, and may refuse the request instead.
type resolver struct {
	supported []*syntax.Type // the annotations and classes that its supportsParameter names
}

func (a *Analysis) findResolvers() {
	for _, k := range a.Program.Classes {
		supports, resolves := k.Method("supportsParameter", 1), k.Method("resolveArgument", -1)
		if supports == nil || resolves == nil || k.IsAbstract {
			continue
		}
		var r resolver
		for n := range supports.Body().All() {
			if n.Is(syntax.ClassLiteral) && n.Type.Declared() != nil {
				r.supported = append(r.supported, n.Type)
			}
		}
		filter := a.addFilter(syntax.Callee{Method: resolves, Self: k}, advice, func(route *Route) bool {
			return route.Handler.Method != nil && route.Serves(k) && slices.ContainsFunc(route.Handler.Params, r.supports)
		})
		if filter.looks {
			a.resolvers = append(a.resolvers, r)
		}
	}
}

// supports reports whether a parameter has an annotation that the resolver names or, if it names none, is of a class that it does.
func (r resolver) supports(param *syntax.Node) bool {
	byAnnotation := slices.ContainsFunc(r.supported, func(t *syntax.Type) bool { return t.Declared().IsAnnotation })
	return slices.ContainsFunc(r.supported, func(t *syntax.Type) bool {
		return param.Annotations().Find(t.Name) != nil || !byAnnotation && param.Type.Declared() == t.Declared()
	})
}
