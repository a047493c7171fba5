package java

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// allowedBy returns whom a library's security annotation allows. Outside Spring, s has nothing switched on.
func (a *accessReader) allowedBy(p placed, s methodSecurity) (found disjunction) {
	names := a.namesIn(p, "value")
	switch p.Name {
	case "PermitAll":
		if s.signsInFirst {
			return only(authenticated)
		}
		return only(everyone)
	case "RequiresGuest":
		return only(anonymous)
	case "Authenticated", "RequiresAuthentication", "RequiresUser", "SaCheckLogin":
		return only(authenticated)
	case preKind, postKind:
		return a.withBeanCode(expression{a.constant, s.prefix}.parse(p.text("value"), 0))
	case "PermissionsAllowed":
		return joined(names, authorityNamed, p.text("inclusive") == "true")
	case "RequiresRoles", "SaCheckRole":
		return joined(names, asRole, syntax.SimpleName(p.text("logical", "mode")) != "OR")
	case "RequiresPermissions", "SaCheckPermission":
		return append(joined(names, authorityNamed, syntax.SimpleName(p.text("logical", "mode")) != "OR"), anyOf(a.namesIn(p, "orRole"), asRole)...)
	case "SaCheckOr":
		for _, argument := range p.Arguments {
			for _, v := range those(argument.Values, func(v annotationValue) bool { return v.Annotation != nil }) {
				if inner := (placed{*v.Annotation, p.class, p.method}); a.isKnownGuard(&inner.annotation) {
					found = append(found, a.allowedBy(inner, s)...)
				} else {
					found = append(found, condition(v.Text)...)
				}
			}
		}
		return found
	}
	for _, name := range those(names, func(name string) bool { return !isAmong(name, "DENY_ALL denyAll()") }) {
		found = append(found, only(s.granteeOf(p.Name, name))...)
	}
	return found
}

func joined(names []string, as func(string) grantee, all bool) disjunction {
	if len(names) == 0 {
		return only(authenticated)
	} else if all {
		return allOf(names, as)
	}
	return anyOf(names, as)
}

// namesIn returns the values of an argument, with the name of a constant in place of a value that is missing.
func (a *accessReader) namesIn(p placed, argument string) (names []string) {
	for _, v := range p.values(argument) {
		name := v.name()
		if !v.Known && !isAmong(p.Name, "PreAuthorize PostAuthorize") && !isAmong(name, "IS_ANONYMOUS IS_AUTHENTICATED DENY_ALL") {
			if name = unmarked.Replace(v.Text); !a.missing[name] {
				a.missing[name] = true
				a.result.Gapf(a.at(p.class.File, p.Line), "the value of %s is not in the source, so the design has that text in its place", name)
			}
		}
		names = append(names, name)
	}
	return slices.Compact(names)
}

// granteeOf reads a value of @Secured or @RolesAllowed. @EnableMethodSecurity takes each as
// it is written, where older versions and other containers know some keywords.
func (s methodSecurity) granteeOf(annotation, name string) grantee {
	switch {
	case s.declared && !s.legacy && annotation == securedKind:
		return authorityNamed(name)
	case s.declared && !s.legacy:
		return authorityNamed(s.prefix + name)
	case isAmong(name, "IS_AUTHENTICATED_ANONYMOUSLY isAnonymous() IS_ANONYMOUS *"):
		return everyone
	case isAmong(name, "** isAuthenticated()") || strings.HasPrefix(name, "IS_AUTHENTICATED"):
		return authenticated
	case annotation == securedKind:
		return authorityNamed(name)
	case s.on != nil:
		return expression{prefix: s.prefix}.roleNamed(name)
	}
	return asRole(name)
}
