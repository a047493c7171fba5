package java

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// Some tests in Spring's expressions can be written as a design's conditions: those that
// compare the method's parameters with constants, with each other or with the caller's name.

var (
	nameOfCaller = regexp.MustCompile(`^(authentication\.(name|getName\(\))|(authentication\.)?principal\.(username|getUsername\(\)))$`)
	wholeNumber  = regexp.MustCompile(`^-?(0|[1-9]\d*)[lL]?$`)
	testingCall  = regexp.MustCompile(`(?s)^(.+)\.(equals|contains)\((.+)\)$`)
	ownerTest    = regexp.MustCompile(`^args\.(\w+) == subject\.id$`)
	// Each operator has a word too. One that starts another comes after it.
	operators = [][2]string{{"==", "eq"}, {"!=", "ne"}, {"<=", "le"}, {">=", "ge"}, {"<", "lt"}, {">", "gt"}}
)

// arguments has a method's parameter for each variable of its expressions.
type arguments map[string]param

func argumentsIn(op operation) arguments {
	all := arguments{}
	for i, p := range op.implementation.Params {
		name := p.Name
		for _, m := range slices.Backward(op.declarations()) {
			if i < len(m.Params) {
				if alias := findAnnotation(m.Params[i].Annotations, "P Param").text("value"); alias != "" {
					name = alias
				}
			}
		}
		all["#"+name] = p
	}
	return all
}

// withTests sets the test of each term that has one.
func (all arguments) withTests(d disjunction) disjunction {
	for _, clause := range d {
		for i := range clause {
			if t := &clause[i]; t.grantee == (grantee{}) && t.via == "" {
				if t.test = all.test(t.text, 0); t.compares() != "" && !all.isString(t.compares()) {
					t.test = "" // Spring converts nothing for ==, so a number never equals a name
				}
			}
		}
	}
	return d
}

func (all arguments) isString(name string) bool {
	for _, p := range all {
		if p.Name == name {
			return syntax.SimpleName(p.Type) == "String"
		}
	}
	return false
}

// compares returns the parameter that a term requires to equal the caller's name, or "".
func (t term) compares() string {
	if match := ownerTest.FindStringSubmatch(t.test); match != nil {
		return match[1]
	}
	return ""
}

// test returns an expression as a condition whose types are yet to be checked, or "" if it is none.
func (all arguments) test(text string, depth int) string {
	if text = strings.TrimSpace(text); depth > maxNesting {
		return ""
	}
	for _, operator := range [][2]string{{"||", "or"}, {"&&", "and"}} {
		if parts := split(text, operator[:]...); len(parts) > 1 {
			return all.each(parts, " "+operator[0]+" ", "(", ")", func(part string) string { return all.test(part, depth+1) })
		}
	}
	if inner, ok := enclosed(text); ok {
		return all.test(inner, depth+1)
	}
	for _, operator := range operators {
		if sides := split(text, operator[:]...); len(sides) == 2 {
			return all.compare(sides[0], operator[0], sides[1])
		}
	}
	if positive := negation.ReplaceAllString(text, ""); positive != text {
		inner := all.test(positive, depth+1)
		if _, bracketed := enclosed(inner); bracketed || !strings.Contains(inner, " ") {
			return all.each([]string{inner}, "", "!", "", strings.TrimSpace)
		}
		return "!(" + inner + ")"
	}
	switch match := testingCall.FindStringSubmatch(text); {
	case match == nil && strings.HasPrefix(text, "#"):
		return all.operand(text)
	case match == nil:
		return ""
	case match[2] == "equals" && !slices.ContainsFunc([]string{match[1], match[3]}, wholeNumber.MatchString): // a Long equals no Integer
		return all.compare(match[1], "==", match[3])
	case match[2] == "contains" && !wholeNumber.MatchString(match[3]):
		return all.each([]string{match[3], match[1]}, " in ", "", "", all.operand)
	}
	return ""
}

func (all arguments) compare(left, operator, right string) string {
	if nameOfCaller.MatchString(strings.TrimSpace(left)) && (operator == "==" || operator == "!=") {
		left, right = right, left
	}
	return all.each([]string{left, right}, " "+operator+" ", "", "", all.operand)
}

// each translates some parts and joins them. It returns "" if one has no translation.
func (arguments) each(parts []string, between, before, after string, translate func(string) string) string {
	translated := make([]string, len(parts))
	for i, part := range parts {
		if translated[i] = translate(part); translated[i] == "" {
			return ""
		}
	}
	return before + strings.Join(translated, between) + after
}

func (all arguments) operand(text string) string {
	text = strings.TrimSpace(text)
	switch {
	case all[text].Name != "":
		return "args." + all[text].Name
	case nameOfCaller.MatchString(text):
		return "subject.id"
	case wholeNumber.MatchString(text):
		return strings.TrimRight(text, "lL")
	case text == "true" || text == "false":
		return text
	case strings.HasPrefix(text, "{'") && strings.HasSuffix(text, "}"):
		return all.each(split(text[1:len(text)-1], ","), ", ", "[", "]", stringConstant)
	}
	return stringConstant(text)
}

// stringConstant returns a constant string as a condition writes it, or "".
func stringConstant(text string) string {
	value, known := expression{constant: func(string) (string, bool) { return "", false }}.value(strings.TrimSpace(text))
	if !known || strings.Contains(text, "«") {
		return ""
	}
	return strconv.Quote(value)
}
