package java

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/model"
)

// grant lets a grantee invoke a method, under the condition when if that is set.
type grant struct {
	grantee grantee
	when    string
	needs   conjunction // the terms of that condition
	at      model.Position
}

// grants returns the grants for the callers who pass every one of the guards, of which there is at least one.
func (a *accessReader) grants(guards []guard) (found []grant) {
	clauses := a.asMeant(guards[0])
	for _, g := range guards[1:] {
		product, ok := conjoin(clauses, a.asMeant(g))
		for i := 0; !ok && i < len(clauses); i++ { // too many clauses: this guard becomes a condition on each grant
			product = append(product, append(slices.Clip(clauses[i]), term{text: g.name + " lets the caller through"}))
		}
		clauses = product
	}
	for _, clause := range clauses {
		found = append(found, clause.grants(guards[0].at)...)
	}
	return found
}

// asMeant returns whom a guard allows, by what the design says of its name.
func (a *accessReader) asMeant(g guard) disjunction {
	named := map[string]grantee{}
	written := g.inDesign(func(who grantee) string {
		named[who.name] = who
		return who.name
	})
	if !slices.ContainsFunc(written, func(w *model.Guard) bool { return model.Find(a.meanings, w.Name) != nil }) {
		return g.allows
	}
	allows := disjunction{{}}
	for _, w := range written {
		for _, meant := range model.Find(a.meanings, w.Name).Apply(w) {
			own := anyOf(meant.Roles, func(name string) grantee { return cmp.Or(named[name], asRole(name)) })
			switch meant.Admitted() {
			case model.AdmitsAnybody:
				own = only(everyone)
			case model.AdmitsSignedIn:
				own = only(authenticated)
			case model.AdmitsOwner, model.AdmitsUnknown:
				own = append(own, condition(w.Name+" lets the caller through")...)
			case model.AdmitsRoles, model.AdmitsNobody:
			}
			allows = both(allows, own)
		}
	}
	return allows
}

// grants turns a conjunction into grants. If it only tests for one grantee, that grant
// is unconditional. Otherwise each grantee in it gets a conditional grant, with the
// other terms as the condition.
func (clause conjunction) grants(at model.Position) (found []grant) {
	strength := func(who grantee) int {
		return map[grantee]int{{}: -3, everyone: -2, authenticated: -1}[who]
	}
	var terms conjunction
	for _, t := range clause {
		implied := t.grantee != grantee{} && slices.ContainsFunc(clause, func(other term) bool {
			return strength(other.grantee) > strength(t.grantee) && (t.grantee == everyone || other.grantee != anonymous)
		})
		if !implied && !slices.ContainsFunc(terms, func(other term) bool { return other == t || t.grantee != grantee{} && other.grantee == t.grantee }) {
			terms = append(terms, t)
		}
	}
	for i, t := range terms {
		if t.grantee != (grantee{}) {
			rest := slices.Concat(terms[:i], terms[i+1:])
			found = append(found, grant{t.grantee, rest.text(), rest, at})
		}
	}
	if found == nil {
		return []grant{{everyone, cmp.Or(terms.text(), "(an empty expression)"), terms, at}}
	}
	return found
}

func (clause conjunction) text() string {
	var texts []string
	for _, t := range clause {
		texts = append(texts, strings.Join(strings.Fields(t.text), " "))
	}
	return strings.Join(texts, " and ")
}
