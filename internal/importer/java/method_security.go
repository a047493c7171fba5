package java

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/model"
)

// A kind of annotation is looked up by itself, and a call must pass one guard of each kind.
const (
	preKind     = "PreAuthorize"
	postKind    = "PostAuthorize"
	securedKind = "Secured"
	jakartaKind = "RolesAllowed PermitAll DenyAll Authenticated"
)

var kinds = append([]string{preKind, securedKind, jakartaKind, postKind}, strings.Fields(`PermissionsAllowed
	RequiresAuthentication RequiresUser RequiresGuest RequiresRoles RequiresPermissions SaCheckLogin SaCheckRole SaCheckPermission SaCheckOr`)...)

var (
	knownGuards    = strings.Join(kinds, " ")
	libraryPackage = regexp.MustCompile(`^(org\.springframework|javax|jakarta|org\.apache\.shiro|cn\.dev33|io\.quarkus|io\.micronaut)\.`)
	// In these versions, and in no others, Spring looks for a class's annotation on the bean's own class.
	startsAtBeanClass = regexp.MustCompile(`^3\.(3\.|2\.([7-9]|1\d))`)
)

// methodSecurity is how an application has switched on Spring's method security.
type methodSecurity struct {
	on          map[string]bool // by kind
	declared    bool            // something switches it on
	legacy      bool            // by @EnableGlobalMethodSecurity or its XML
	atBeanClass bool
	prefix      string
	// signsInFirst says that each of Jakarta's annotations asks for a sign-in, as in Dropwizard.
	signsInFirst bool
	checksRoles  bool   // Jersey's feature that checks them is registered
	doubt        func() // records a gap, once a guard depends on it
}

func (a *accessReader) methodSecurityOf(app *application) methodSecurity {
	s := methodSecurity{on: map[string]bool{}, prefix: "ROLE_", doubt: func() {}}
	enable := func(legacy, pre, secured, jakarta bool) {
		s.legacy, s.declared = legacy || s.legacy, true
		s.on[preKind], s.on[securedKind], s.on[jakartaKind] = s.on[preKind] || pre, s.on[securedKind] || secured, s.on[jakartaKind] || jakarta
		s.on[postKind] = s.on[preKind]
	}
	certain := false
	for _, k := range app.classes {
		s.prefix = a.rolePrefixIn(k, s.prefix)
		s.signsInFirst = s.signsInFirst || k.imports("io.dropwizard.auth") && a.mentions(k, "AuthDynamicFeature PolymorphicAuthDynamicFeature")
		s.checksRoles = s.checksRoles || k.imports("org.glassfish.jersey.server.filter") && a.mentions(k, "RolesAllowedDynamicFeature")
		an := a.find(k.Annotations, "EnableMethodSecurity EnableGlobalMethodSecurity EnableReactiveMethodSecurity")
		if an == nil || k.IsAnnotation {
			continue
		}
		legacy := an.Name == "EnableGlobalMethodSecurity"
		enable(legacy, an.text("prePostEnabled") == "true" || !legacy && an.text("prePostEnabled") != "false", an.text("securedEnabled") == "true", an.text("jsr250Enabled") == "true")
		if holds, _ := a.beanHolds(app, k, nil); holds == yes {
			certain = true
		} else {
			s.doubt = func() {
				a.result.Gapf(a.at(k.File, an.Line), "method security is switched on only under a profile or condition; the design takes it as on")
			}
		}
	}
	for _, f := range app.files(".xml", "method-security") {
		root := project.ParseXML(f)
		for _, e := range root.All("global-method-security") {
			enable(true, e.Value("pre-post-annotations") == "enabled", e.Value("secured-annotations") == "enabled", e.Value("jsr250-annotations") == "enabled")
		}
		for _, e := range root.All("method-security") {
			enable(false, e.Value("pre-post-enabled") != "false", e.Value("secured-enabled") == "true", e.Value("jsr250-enabled") == "true")
		}
		for _, e := range root.All("protect-pointcut") {
			a.result.Gapf(e.At, "this pointcut guards methods, and is not read")
		}
	}
	switch {
	case certain:
		s.doubt = func() {}
	case !s.declared && !app.isWhole():
		s.doubt = func() {
			a.result.Gapf(model.Position{}, "the code has no @EnableMethodSecurity and may not be the whole application, so method security is taken as switched on; import the module that configures it too")
		}
	}
	for _, m := range slices.Concat(app.modules, a.project.Modules) {
		if m.BootVersion != "" {
			s.atBeanClass = !s.legacy && startsAtBeanClass.MatchString(m.BootVersion)
			break
		}
	}
	return s
}

// mentions reports whether the methods of a class use one of some names.
func (a *accessReader) mentions(k *class, names string) bool {
	return slices.ContainsFunc(a.syntaxOf(k).Methods, func(m *syntax.Method) bool { return mentionsAny(m.Body(), names) })
}

func (a *accessReader) rolePrefixIn(k *class, prefix string) string {
	for _, m := range a.syntaxOf(k).Methods {
		if !m.Returns.Is("GrantedAuthorityDefaults") {
			continue
		}
		for n := range m.Body().All() {
			if text, ok := n.Kid(1).Text(); ok && n.Is(syntax.New) {
				return text
			}
		}
	}
	return prefix
}

// isKnownGuard tells a library's security annotation from a project's own of the same name.
func (a *accessReader) isKnownGuard(an *annotation) bool {
	if !isAmong(an.Name, knownGuards) {
		return false
	} else if an.Qualified != "" {
		return libraryPackage.MatchString(an.Qualified)
	}
	return a.declarationOf(an) == nil && (!isAmong(an.Name, "Secured PreAuthorize") || an.values("value") != nil)
}

func (a *accessReader) countGuards(list []annotation) int {
	return len(those(a.expand(list), func(an annotation) bool { return a.isKnownGuard(&an) && an.Name != postKind || a.ownGuard(&an) != nil }))
}
