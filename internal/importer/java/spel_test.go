package java

import (
	"slices"
	"strings"
	"testing"

	cel "github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/model"
)

func grantsIn(text string) (grants []grant) {
	for _, clause := range (expression{func(string) (string, bool) { return "", false }, "ROLE_"}).parse(text, 0) {
		grants = append(grants, clause.grants(model.Position{})...)
	}
	return grants
}

var expressions = map[string]string{
	`hasRole('A')`:                                     "A",
	` hasAnyAuthority ( 'ROLE_A',"B" ) `:               "A; B",
	`@auth.hasPermission(«Rights.EDIT»)`:               "Rights.EDIT",
	`hasRole('A') OR(hasRole('B'))`:                    "A; B",
	`hasRole('it''s or not')`:                          "it's or not",
	`hasRole('A') or #id == principal.id`:              "A; (everyone) if #id == principal.id",
	`hasRole('A') and hasRole('B')`:                    "A if hasRole('B'); B if hasRole('A')",
	`isAuthenticated() and hasRole('A')`:               "A",
	`hasRole('A') and (#a or #b.order)`:                "A if #a; A if #b.order",
	`hasRole('A') and denyAll()`:                       "",
	`not hasRole('A')`:                                 "(everyone) if not hasRole('A')",
	`!(hasRole('A') or hasRole('B'))`:                  "(everyone) if !(hasRole('A') or hasRole('B'))",
	`hasRole('A') == hasRole('B')`:                     "(everyone) if hasRole('A') == hasRole('B')",
	`hasRole('A' + #x + 'B')`:                          "(everyone) if hasRole('A' + #x + 'B')",
	`hasRole('{value}')`:                               "(everyone) if hasRole('{value}')",
	`hasRole('A') or #x ? false : true`:                "(everyone) if hasRole('A') or #x ? false : true",
	`hasRole('A') or #x?.open`:                         "A; (everyone) if #x?.open",
	`@check.hasRole('A')`:                              "A",
	`@check.isAdmin()`:                                 "isAdmin",
	`@check.has('doc:read', 'doc:edit')`:               "doc:read; doc:edit",
	`@check.has('Doc', 'READ')`:                        "Doc:READ",
	`@check.hasAnyPermission('a,b')`:                   "a; b",
	`@check.isOwner(#id)`:                              "(everyone) if @check.isOwner(#id)",
	`!@check.isHidden(#id)`:                            "(everyone) if !@check.isHidden(#id)",
	`hasRole('A'`:                                      "(everyone) if hasRole('A'",
	``:                                                 "(everyone) if (an empty expression)",
	`isAuthenticated() and hasPermission(#a, 'write')`: "write if hasPermission(#a, 'write')",
}

func TestExpressions(t *testing.T) {
	for text, want := range expressions {
		var got []string
		for _, g := range grantsIn(text) {
			got = append(got, strings.TrimSuffix(g.grantee.name+" if "+g.when, " if "))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s gives %q, want %q", text, got, want)
		}
	}
}

// Whatever the text, only what it names is granted, and adding "and #x" leaves no grant without a condition.
func FuzzExpression(f *testing.F) {
	for text := range expressions {
		f.Add(text)
	}
	f.Add(strings.Repeat("(#a or #b) and ", 40) + strings.Repeat("(", 99) + "true" + strings.Repeat(")", 99))
	f.Fuzz(func(t *testing.T, text string) {
		for _, g := range grantsIn(text) {
			isForeign := func(part string) bool { return !strings.Contains(unmarked.Replace(text), part) }
			if g.grantee.kind != caller && slices.ContainsFunc(strings.Split(g.grantee.name, ":"), isForeign) && !strings.ContainsAny(g.grantee.name, `'"`) {
				t.Errorf("%q grants to %q", text, g.grantee.name)
			}
		}
		if _, balanced := enclosed("(" + text + ")"); balanced {
			for _, g := range grantsIn("(" + text + ") and #x") {
				if g.when == "" {
					t.Errorf("%q grants to %q outright", text, g.grantee.name)
				}
			}
		}
	})
}

// Whatever the text, its condition names no argument but the method's.
func FuzzCondition(f *testing.F) {
	for _, text := range []string{"#a == authentication.name", "!(#a lt 3L or #b)", "{'x', 'y'}.contains(#a)", "#a.equals('it''s')", "not not #a"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		parsed, err := cel.Parse(arguments{"#a": {Name: "first"}}.test(text, 0))
		if err != nil {
			return
		}
		for _, ref := range parsed.Refs() {
			if ref.Name != "first" {
				t.Errorf("%q tests %s", text, ref.Name)
			}
		}
	})
}
