package routes

import (
	"go/ast"
	"go/token"
	"regexp"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/model"
)

// enforce evaluates a call of Casbin's Enforce against the policy lines that are written in
// the code or lie beside it. It matches the call's arguments with a line's values in order.
func (m *machine) enforce(args []value) value {
	allowed, applies := never, false
	for _, line := range m.policyLines() {
		switch effect := strings.Join(line[min(len(line), len(args)):], ","); {
		case len(line) < len(args):
		case effect == "" || effect == "allow":
			allowed, applies = m.or(allowed, m.matchesLine(line, args)), true
		case effect == "deny" && m.request.path != "" && m.matchesLine(line, args) != never:
			// Whether it counts is up to the model, and a guard can only admit.
			m.Result.Gapf(model.Position{}, "the Casbin line \"p, %s\" is not read, so the guards of the routes that it matches may admit whom it denies", strings.Join(line, ", "))
		}
	}
	if applies {
		m.request.enforced++
	} else {
		allowed = m.question("Enforce", args, nil, nil)
	}
	return tuple{allowed, null{}}
}

// matchesLine returns the condition under which a line of the policy is about a call's arguments.
func (m *machine) matchesLine(line []string, args []value) cond {
	matches := always
	// The constants come first, so that a line for another route names no role.
	for _, constants := range []bool{true, false} {
		for i := 0; i < len(args) && matches != never; i++ {
			if isLiteral(args[i]) == constants {
				matches = m.and(matches, m.where(args[i], func(v value) cond { return m.matchesValue(line[i], v) }))
			}
		}
	}
	return matches
}

func (m *machine) matchesValue(pattern string, v value) cond {
	if pattern == "*" {
		return always
	}
	if s, ok := textOf(v); ok {
		if pattern == s || strings.HasPrefix(pattern, "/") && matchesPattern(pattern, s) {
			return always
		}
		matches, err := regexp.MatchString("^(?:"+pattern+")$", s)
		return condOf(err == nil && matches)
	}
	if m.taintOf(v, 1).has(fromCaller | fromCredential) {
		if signedOutWords.in(pattern) || everybodyWords.in(pattern) {
			return always
		}
		return m.role(pattern)
	}
	return m.equal(v, text(pattern))
}

func (m *machine) policyLines() [][]string {
	if m.policyRead {
		return m.policy
	}
	m.policyRead = true
	read := func(text string) {
		for line := range strings.Lines(text) {
			if rest, ok := strings.CutPrefix(strings.TrimSpace(line), "p,"); ok {
				values := strings.Split(rest, ",")
				for i := range values {
					values[i] = strings.TrimSpace(values[i])
				}
				m.policy = append(m.policy, values)
			}
		}
	}
	for _, p := range m.packages {
		for _, f := range p.files {
			ast.Inspect(f.syntax, func(n ast.Node) bool {
				if literal, ok := n.(*ast.BasicLit); ok && literal.Kind == token.STRING && strings.Contains(literal.Value, "p,") {
					text, _ := strconv.Unquote(literal.Value) // the parser has checked it
					read(text)
				}
				return true
			})
		}
	}
	for _, f := range m.Files(".csv") {
		read(string(f.Data))
	}
	return m.policy
}
