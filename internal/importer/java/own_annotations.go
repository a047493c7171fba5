package java

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// ownAnnotation is what the code does with an annotation that is no known library's.
type ownAnnotation struct {
	readers    []*syntax.Method
	effect     effect
	byProxy    bool // an aspect or advice reads it, and so it holds on any bean
	byRoute    bool // only code that sees requests reads it
	needAll    bool // a caller needs all of its values
	namesRoles bool // some use of it has an element such as "roles"
	meant      bool // the design says what it means
	noted      bool // there is a gap for it
}

// effect is what an annotation does to access.
type effect int

const (
	noEffect effect = iota
	restricts
	exempts
)

func (o *ownAnnotation) isRead() bool { return o != nil && o.readers != nil }

const (
	requestFilters = `Filter OncePerRequestFilter GenericFilterBean HttpFilter HandlerInterceptor AsyncHandlerInterceptor HandlerInterceptorAdapter
		ContainerRequestFilter DynamicFeature WebFilter HttpServerFilter AccessControlFilter AuthorizationManager AccessDecisionVoter`
	advice = "MethodInterceptor MethodBeforeAdvice Interceptor InvocationHandler"

	accessWords = `auth authz authn authorize authorized authorise authorised authorization authorisation authority authorities authenticate authenticated authentication
		permission permissions perm perms permit privilege privileges privileged role roles secured secure security login logged signed admin superuser acl rbac sso
		owner ownership rights guard guarded protected restricted entitlement entitlements`
	roleElements = "role roles permission permissions authority authorities"
	vagueWords   = "access scope scopes capability capabilities policy token session manager staff member"
	exemptWords  = "anonymous anon unauthenticated unauthorized unauth unsecured unprotected guest whitelist"
	negateWords  = "no not non skip ignore without pass bypass exclude disable free optional public open un"
	otherWords   = "log logging logger audit audited data enable conditional test mock doc event cache configuration properties context"
	captionWords = "desc description label title caption remark comment" // a name that ends so describes a guard, and is none
	// These have such words and guard nothing.
	notGuards = "Role DeclareRoles SecurityRequirement SecurityRequirements SecurityScheme SecuritySchemes SecurityDomain SecurityDefinition AuthorizeReturnObject HandleAuthorizationDenied GuardedBy ServletSecurity"
)

var (
	pointcutName = regexp.MustCompile(`@(?:annotation|within|target)\(\s*([\w.]+)|@([\w.]+)\s`)
	denial       = regexp.MustCompile(`(?i)forbidden|unauthori[sz]|unauthentic|denied|not_?(logged|login|auth|permi)|no_?(permi|auth|access|login)|(auth\w*|permission|security|access|login)_?(exception|error|fail)|^40[13]$`)
)

// findOwnAnnotations finds the code that reads each annotation, and decides what the annotation does.
func (a *accessReader) findOwnAnnotations() {
	a.own = map[string]*ownAnnotation{}
	for _, k := range a.Types {
		lists := [][]annotation{k.Annotations}
		for _, m := range k.methods {
			lists = append(lists, m.Annotations)
		}
		for _, an := range slices.Concat(lists...) {
			o := cmp.Or(a.own[an.Name], &ownAnnotation{})
			a.own[an.Name], o.namesRoles = o, o.namesRoles || an.values(strings.Fields(roleElements)...) != nil
		}
	}
	for _, k := range a.program.Classes {
		for _, m := range k.Methods {
			for _, name := range namesReadBy(m) {
				if o := a.own[name]; o != nil && !slices.Contains(o.readers, m) {
					o.readers = append(o.readers, m)
				}
			}
		}
	}
	for name, o := range a.own {
		o.classify(name, a.declarationOf(&annotation{Name: name}) != nil)
		if model.Find(a.meanings, "@"+name) != nil {
			o.effect, o.meant = restricts, true
		}
	}
}

// namesReadBy returns the simple names of the classes that a method names as a value or in a pointcut.
func namesReadBy(m *syntax.Method) (names []string) {
	for n := range m.Body().All() {
		if n.Kind == syntax.ClassLiteral {
			names = append(names, n.Name)
		}
	}
	for _, an := range m.Annotations {
		if an.Name == "AroundInvoke" {
			for _, binding := range m.Class.Annotations {
				names = append(names, binding.Name)
			}
		} else if !isAmong(an.Name, "Around Before Pointcut") {
			continue
		}
		for _, value := range an.Values("value") {
			for _, match := range pointcutName.FindAllStringSubmatch(value.Name, -1) {
				name := syntax.SimpleName(match[1] + match[2])
				if i := slices.IndexFunc(m.Params, func(p *syntax.Node) bool { return p.Name == name && p.Type != nil }); i >= 0 {
					name = m.Params[i].Type.Name
				}
				names = append(names, name)
			}
		}
	}
	if m.Name == "filter" && m.Class.Extends("ContainerRequestFilter") { // bound by name
		for _, binding := range m.Class.Annotations {
			if k := binding.Type.Declared(); k != nil && k.Annotations.Find("NameBinding") != nil {
				names = append(names, binding.Name)
			}
		}
	}
	return names
}

func (o *ownAnnotation) classify(name string, isInSource bool) {
	byCode := noEffect
	for _, m := range o.readers {
		isAdvice := m.Class.Annotations.Find("Aspect", "Interceptor") != nil || m.Class.Extends(strings.Fields(advice)...)
		isFilter := !isAdvice && m.Class.Extends(strings.Fields(requestFilters)...)
		o.byProxy, o.byRoute = o.byProxy || isAdvice, o.byRoute || isFilter
		if isAdvice || isFilter || isInSource { // a filter may have a helper read it
			byCode = cmp.Or(byCode, effectIn(m, name))
		}
		o.needAll = o.needAll || mentionsAny(m.Body(), "allMatch containsAll") && !mentionsAny(m.Body(), "anyMatch disjoint containsAny")
	}
	o.byRoute = o.byRoute && !o.byProxy
	parts := words.OfName(name)
	demands := hasWord(parts, "control check require requires required has need needs only allowed")
	// In a long name, a word such as "role" is mostly a detail. Some words say little by themselves.
	aboutAccess := hasWord(parts, accessWords) && (demands && len(parts) <= 4 || len(parts) <= 3 || o.byProxy || o.byRoute) ||
		hasWord(parts, vagueWords) && (demands || (o.byProxy || o.byRoute) && slices.Contains(parts, "access") && !slices.Contains(parts, "limit")) && byCode != exempts
	switch {
	case isAmong(name, notGuards+" "+entryAnnotations+" "+resourceAnnotations+" Deprecated ResponseBody Transactional"):
	case hasWord(parts, exemptWords) || name == "PermitAll" || hasWord(parts, negateWords) && (aboutAccess || hasWord(parts, "token access api endpoint") || len(parts) == 1):
		o.effect = exempts
	case len(parts) > 1 && isAmong(parts[len(parts)-1], captionWords):
		o.effect = byCode
	case (aboutAccess || o.namesRoles && !isInSource) && !hasWord(parts, otherWords), name == "ResourceFilters": // the last is Jersey's
		o.effect = restricts
	case !hasWord(parts, otherWords+" limit limiter limited repeat idempotent"):
		o.effect = byCode
	}
}
