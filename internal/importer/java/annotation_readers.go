package java

import (
	"slices"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/text/words"
)

func mentionsAny(tree *syntax.Node, names string) bool {
	for n := range tree.All() {
		if n.Name != "" && isAmong(n.Name, names) {
			return true
		}
	}
	return false
}

// refuses reports whether some code turns a caller away: by itself, by a method of its class,
// or by one that is named as a check.
func refuses(tree *syntax.Node, in *syntax.Class, depth int) bool {
	asks, stops := false, false
	for n := range tree.All() {
		if _, isText := n.Text(); !isText && n.Kind != syntax.Var && n.Kind != syntax.Local && denial.MatchString(n.Name) || n.Field != nil && denial.MatchString(n.Field.Name) {
			return true
		}
		stops = stops || n.Kind == syntax.Throw && !n.Kid(0).Is(syntax.Local) || n.Kind == syntax.Return && n.Kid(0).Is(syntax.Literal) && n.Kid(0).Name == "false"
		if n.Kind != syntax.Call {
			continue
		}
		parts := words.OfName(n.Name)
		insists := hasWord(parts, "check verify assert require ensure enforce authorize")
		if hasWord(parts, accessWords+" permitted") {
			asks, stops = asks || insists || hasWord(parts, "has is can"), stops || insists
		}
		if depth > 0 && slices.ContainsFunc(n.Targets, func(m *syntax.Method) bool { return (m.Class == in || insists) && refuses(m.Body(), m.Class, depth-1) }) {
			return true
		}
	}
	return asks && stops
}

// effectIn tells from a filter or aspect whether it refuses callers where an annotation is present, or where it is absent.
func effectIn(m *syntax.Method, name string) effect {
	if m.Annotations.Find("Pointcut") != nil && slices.ContainsFunc(m.Class.Methods, func(other *syntax.Method) bool { return refuses(other.Body(), m.Class, 0) }) {
		return restricts
	}
	if !refuses(m.Body(), m.Class, 2) {
		return noEffect
	}
	if !mentionsAny(m.Body(), name) || m.Annotations.Find("Around", "Before", "AroundInvoke") != nil {
		return restricts // it runs only where the annotation is
	}
	holders := map[int]bool{}
	for n := range m.Body().All() {
		if n.Kind == syntax.Var && mentionsAny(n.Kid(0), name) {
			holders[n.Slot] = true
		}
		if n.Kind == syntax.Assign && n.Kid(0).Is(syntax.Local) && mentionsAny(n.Kid(1), name) {
			holders[n.Kid(0).Slot] = true
		}
		if n.Kind != syntax.If || findsElsewhere(n.Kid(1), holders) {
			continue
		}
		present, tested := testsPresence(n.Kid(0), name, holders)
		refusing := refuses(n.Kid(1), m.Class, 2)
		if tested && (refusing || endsInReturn(n.Kid(1))) {
			if present == refusing {
				return restricts
			}
			return exempts
		}
	}
	return noEffect
}

// findsElsewhere reports whether a branch looks for the annotation again, as on the class.
func findsElsewhere(branch *syntax.Node, holders map[int]bool) bool {
	for n := range branch.All() {
		if n.Kind == syntax.Assign && n.Kid(0).Is(syntax.Local) && holders[n.Kid(0).Slot] {
			return true
		}
	}
	return false
}

func endsInReturn(n *syntax.Node) bool {
	return n.Is(syntax.Return) || n.Is(syntax.Block) && len(n.Kids) > 0 && n.Kids[len(n.Kids)-1].Is(syntax.Return)
}

// testsPresence reports whether a condition tests for an annotation, and whether it holds where that is present.
func testsPresence(n *syntax.Node, name string, holders map[int]bool) (present, tested bool) {
	switch {
	case n == nil:
		return false, false
	case n.Kind == syntax.ClassLiteral:
		return true, n.Name == name
	case n.Kind == syntax.Local:
		return true, holders[n.Slot]
	}
	for _, kid := range n.Kids {
		if present, tested = testsPresence(kid, name, holders); tested {
			return present != isAmong(n.Name, "! == isNull isEmpty"), true
		}
	}
	return false, false
}
