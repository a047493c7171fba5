package java

import (
	"slices"

	"github.com/rolewright/rolewright/internal/text/words"
)

// isOfAbsentLibrary reports whether an annotation is of an unknown library that is absent, and no code here reads it.
func (a *accessReader) isOfAbsentLibrary(an *annotation) bool {
	o := a.own[an.Name]
	return o != nil && !o.isRead() && !o.meant && a.declarationOf(an) == nil && !a.isKnownGuard(an) && !an.isDocumentation()
}

// exemption returns the annotation by which a route asks a library to waive the sign-in, or nil.
func (a *accessReader) exemption(r *route) *annotation {
	for i := range r.annotations {
		an := &r.annotations[i]
		if !a.isOfAbsentLibrary(an) || an.Name == "SaIgnore" {
			continue
		}
		o := a.own[an.Name]
		if o.effect == exempts && hasWord(words.OfName(an.Name), accessWords+" "+exemptWords) || a.ownGuard(an) != nil && a.askedBy(an, o).isOpen() {
			return an
		}
	}
	return nil
}

// impliedFirewall stands for a library's filter that is not in the tree. Where some routes have its
// annotation to waive the sign-in, and no other rules are found, the rest must need one.
func (a *accessReader) impliedFirewall(routes []*route, others []firewall) firewall {
	i := slices.IndexFunc(routes, func(r *route) bool { return a.exemption(r) != nil })
	if i < 0 || slices.ContainsFunc(others, firewall.hasRules) {
		return nil
	}
	at, name := routes[i].at, "@"+a.exemption(routes[i]).Name
	a.result.Gapf(at, "%s waives a sign-in that no code here asks for, so a library is taken to ask for one on the other routes", name)
	rest := everything
	rest.text = "for what " + name + " does not exempt"
	return firewall{{scope: everything, rules: []urlRule{{matcher: rest, allows: only(authenticated), at: at}}, exempts: a.exemption, handlersOnly: true}}
}
