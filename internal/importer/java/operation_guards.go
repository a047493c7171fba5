package java

import (
	"cmp"
	"slices"
	"strings"
)

// placed is an annotation on a method, or on a type if the method is nil.
type placed struct {
	annotation
	class  *class
	method *method
}

// annotationsOn returns the annotations of an operation's declarations and then of its types, the nearest first.
func (a *accessReader) annotationsOn(op operation) (all []placed) {
	for _, m := range op.declarations() {
		for _, an := range a.expand(m.Annotations) {
			all = append(all, placed{an, m.class, m})
		}
	}
	for _, k := range op.on.ancestry {
		for _, an := range a.expand(k.Annotations) {
			all = append(all, placed{an, k, nil})
		}
	}
	return all
}

// guardsOn returns the guards that annotations put on an operation, in force or not.
func (a *accessReader) guardsOn(app *application, op operation, isEntry bool) (guards []guard) {
	m := op.implementation
	all := those(a.annotationsOn(op), func(p placed) bool { return p.method != nil || isEntry || m.IsPublic && !m.IsStatic })
	known := those(all, func(p placed) bool { return a.isKnownGuard(&p.annotation) })
	for i := 0; known != nil && i < len(kinds); i++ {
		found := those(known, func(p placed) bool { return isAmong(p.Name, kinds[i]) })
		if found == nil {
			continue
		}
		// The nearest place counts. A class's annotation is first looked for from where the method is declared.
		nearest := preferring(found, func(p placed) bool {
			return p.method != nil || app.security.atBeanClass || slices.Contains(m.class.ancestry, p.class)
		})[0]
		for _, p := range found {
			addsUp := strings.HasPrefix(p.Name, "Sa") && p.method == nil
			if p.class == nearest.class && p.method == nearest.method || addsUp {
				guards = append(guards, a.knownGuard(app, op, p))
			}
		}
	}
	if ignore := slices.IndexFunc(all, func(p placed) bool { return p.Name == "SaIgnore" }); ignore >= 0 {
		guards = slices.DeleteFunc(guards, func(g guard) bool { return strings.HasPrefix(g.name, "@Sa") })
	}
	if app.security.legacy {
		guards = firstSourceOnly(guards)
	}
	guards = append(guards, a.ownGuardsOn(all)...)
	for i, g := range guards {
		if g.byProxy && g.notInForce == "" {
			guards[i].notInForce = hiddenFromProxy(op)
		}
	}
	return guards
}

// firstSourceOnly follows @EnableGlobalMethodSecurity, which uses only the first kind of annotation that it finds.
func firstSourceOnly(guards []guard) []guard {
	first := ""
	for i, g := range guards {
		switch {
		case g.notInForce != "" || !g.byProxy || !isAmong(g.name, "@PreAuthorize @Secured @RolesAllowed @PermitAll @DenyAll"):
		case first == "":
			first = g.name
		default:
			guards[i].notInForce = "@EnableGlobalMethodSecurity applies only " + first
		}
	}
	return guards
}

func hiddenFromProxy(op operation) string {
	switch m := op.implementation; {
	case m.IsPrivate:
		return "no proxy sees a private method"
	case m.IsStatic:
		return "no proxy sees a static method"
	case m.IsFinal && op.overridden == nil:
		return "no proxy sees a final method"
	}
	return ""
}

func (a *accessReader) knownGuard(app *application, op operation, p placed) guard {
	g := guard{name: "@" + p.Name, at: a.at(p.class.File, p.Line), afterwards: p.Name == postKind}
	s, m := app.security, op.implementation
	isJakarta, isMicronaut := isAmong(p.Name, jakartaKind), usesMicronaut(op.on)
	inSpring := !isMicronaut && (isAmong(p.Name, "PreAuthorize PostAuthorize Secured") ||
		isJakarta && p.Name != "Authenticated" && (a.hasInAncestry(op.on, springAnnotations) && !a.hasInAncestry(op.on, "Path") || s.on[jakartaKind]))
	if !inSpring {
		s = methodSecurity{signsInFirst: s.signsInFirst}
	}
	g.allows, g.byProxy = a.allowedBy(p, s), inSpring || strings.HasPrefix(p.Name, "Requires")
	if p.Name == preKind {
		g.allows = argumentsIn(op).withTests(g.allows)
	}
	for _, t := range slices.Concat(g.allows...) {
		if name := t.grantee.name; strings.Contains(name, "${") && !a.missing[name] {
			a.missing[name] = true
			a.result.Gapf(g.at, "the name %s is completed at run time, so the design has one role for all that it may stand for", name)
		}
	}
	kind := p.Name
	if isJakarta {
		kind = jakartaKind
	}
	switch {
	case !inSpring && app.security.signsInFirst && !app.security.checksRoles && isAmong(p.Name, "RolesAllowed DenyAll"):
		g.notInForce = "Dropwizard only asks for a sign-in, unless RolesAllowedDynamicFeature is registered"
	case !inSpring:
		g.inherited = isJakarta && !isMicronaut && p.class != m.class
	case isJakarta && !s.on[kind] && a.own[p.Name].isRead():
		g.byProxy = false // the project's own code enforces it
	case !s.declared && !app.isWhole():
		s.doubt()
		g.assumed = true
	case !s.on[kind]:
		g.notInForce = "method security is not switched on for it; that takes @EnableMethodSecurity" +
			map[string]string{securedKind: "(securedEnabled = true)", jakartaKind: "(jsr250Enabled = true)"}[kind]
	default:
		s.doubt()
	}
	if inSpring && p.method == nil && !s.atBeanClass && !slices.Contains(m.class.ancestry, p.class) {
		g.notInForce = cmp.Or(g.notInForce, "it is on "+p.class.Name+", and Spring looks on "+m.class.Name+", which declares the method")
	}
	return g
}

func usesMicronaut(k *class) bool { return k.imports("io.micronaut.") }
