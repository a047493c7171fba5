package java

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/text/words"
)

var (
	// A call of the expression's root, of a bean, or of a class.
	function = regexp.MustCompile(`(?s)^(@[\w.]+?\.|T\([\w.$]+\)\.|#oauth2\.|#?this\.|#root\.)?(\w+)\s*(\(.*\))?$`)
	variable = regexp.MustCompile(`#\w+|\breturnObject\b`)
	// What stands for the caller, and not for an object.
	callerName = regexp.MustCompile(`\b(principal|authentication)\b`)
	comparison = regexp.MustCompile(`==|\beq\b|\.equals(IgnoreCase)?\(|\.contains\(`)
	negation   = regexp.MustCompile(`(?i)^(!|not\b)\s*`)
	ownership  = regexp.MustCompile(`(?i)owner|owns|self|(current|same)user`)
)

// atom reads an expression that has no "and" or "or" at its top.
func (e expression) atom(text string) disjunction {
	if positive := negation.ReplaceAllString(text, ""); positive != text {
		if isAmong(positive, "isAnonymous() anonymous") {
			return disjunction{{{grantee: authenticated, text: text}}}
		}
		return condition(text)
	}
	if match := function.FindStringSubmatch(text); match != nil {
		if inner, ok := enclosed(match[3]); ok || match[3] == "" && match[1] == "" {
			return e.call(text, match[1], match[2], those(split(inner, ","), func(argument string) bool { return strings.TrimSpace(argument) != "" }))
		}
	}
	tiesCaller := comparison.MatchString(text) && variable.MatchString(text) && callerName.MatchString(text) && !strings.Contains(text, "!")
	return disjunction{{{text: text, owner: tiesCaller}}}
}

func (e expression) call(text, receiver, name string, arguments []string) (found disjunction) {
	if receiver != "" {
		return e.ownCall(text, receiver, name, arguments)
	}
	switch name {
	case "denyAll", "false":
		return nil
	case "permitAll", "true":
		return disjunction{{{grantee: everyone, text: text}}}
	case "isAuthenticated", "authenticated", "isFullyAuthenticated", "fullyAuthenticated", "isRememberMe", "rememberMe":
		return disjunction{{{grantee: authenticated, text: text}}}
	case "isAnonymous", "anonymous":
		return disjunction{{{grantee: anonymous, text: text}}}
	case "hasRole", "hasAnyRole", "hasAllRoles", "hasAuthority", "hasAnyAuthority", "hasAllAuthorities":
		for _, argument := range arguments {
			asked := term{text: name + "(" + strings.TrimSpace(argument) + ")"}
			if value, known := e.value(strings.TrimSpace(argument)); known && strings.Contains(name, "Role") {
				asked.grantee = e.roleNamed(value)
			} else if known {
				asked.grantee = authorityNamed(value)
			}
			found = append(found, conjunction{asked})
		}
		if strings.HasPrefix(name, "hasAll") && found != nil {
			return disjunction{slices.Concat(found...)}
		}
		return found
	case "hasIpAddress":
		return condition(text)
	}
	if !strings.HasSuffix(text, ")") {
		return condition(text)
	}
	return e.ownCall(text, "", name, arguments)
}

func (e expression) roleNamed(name string) grantee {
	return authorityNamed(e.prefix + strings.TrimPrefix(name, e.prefix))
}

// ownCall reads a call of the project's own code, or of its permission evaluator. It asks
// for what its constant arguments name, or else for what the method is named. If it is
// given an argument of the guarded method, it also ties the caller to that object.
func (e expression) ownCall(text, receiver, name string, arguments []string) disjunction {
	var constants []string
	onObject := false
	for _, argument := range arguments {
		argument = strings.TrimSpace(argument)
		if list, isList := strings.CutPrefix(argument, "{"); isList && len(arguments) == 1 {
			return e.ownCall(text, receiver, name, split(strings.TrimSuffix(list, "}"), ","))
		}
		switch value, known := e.value(argument); {
		case known:
			constants = append(constants, value)
		case isAmong(argument, "null '' request #request #root #this") || callerName.MatchString(argument):
		case variable.MatchString(argument):
			onObject = true
		default:
			constants = append(constants, unmarked.Replace(strings.Trim(argument, `'"`)))
		}
	}
	var found disjunction
	parts, as := words.OfName(name), namingFor(name)
	switch {
	case constants == nil && onObject && ownership.MatchString(name):
		found = disjunction{{}}
	case slices.Contains(parts, "not") || slices.Contains(parts, "lacks"):
		return condition(text)
	case constants == nil && slices.ContainsFunc(parts, func(word string) bool { return isAmong(word, "authenticated login logged") }) && len(parts) <= 3:
		found = only(authenticated)
	case constants == nil:
		found = only(as(name))
	case slices.Contains(parts, "all"):
		found = allOf(commaSeparated(constants...), as)
	case slices.Contains(parts, "any") || slices.Contains(parts, "or"):
		found = anyOf(commaSeparated(constants...), as)
	case !slices.ContainsFunc(constants, func(c string) bool { return !strings.Contains(c, ":") }):
		found = anyOf(constants, as) // each is a whole permission
	case len(constants) == 1 && onObject && !isGenericCheck(parts):
		found = only(as(name + ":" + constants[0]))
	default:
		found = only(as(strings.Join(constants, ":")))
	}
	for i := range found {
		if onObject {
			found[i] = append(found[i], term{text: text, owner: true})
		}
		for j := range found[i] {
			found[i][j].via = receiver + name
		}
	}
	return found
}

// namingFor returns how the values that a function or annotation is given name grantees.
func namingFor(name string) func(string) grantee {
	if hasWord(words.OfName(name), "role roles") {
		return expression{prefix: "ROLE_"}.roleNamed
	}
	return authorityNamed
}

// isGenericCheck reports whether a method's name leaves it to the arguments to say what is asked.
func isGenericCheck(parts []string) bool {
	return !slices.ContainsFunc(parts, func(word string) bool {
		return isAmong(word, "read view write edit update delete remove create manage modify")
	})
}
