package schema_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/model"
)

func eachField(s *schema.Struct, visit func(*schema.Struct, *schema.Field)) {
	for f := range s.All() {
		if visit(s, f); f.Elem != nil {
			eachField(f.Elem, visit)
		}
	}
}

// A slip in a tag would make a key silently mean nothing.
func TestTheTagsOfTheModelAreKnown(t *testing.T) {
	kinds := []schema.Kind{
		"", schema.Selector, schema.Grant, schema.TypeExpression, schema.EndMethod, schema.EndAttribute, schema.ObjectMethod,
		schema.Variable, schema.Callee, schema.File, schema.FileAccess, schema.Subject, schema.Condition, schema.UserOrGroup,
	}
	eachField(schema.For[model.Design](), func(_ *schema.Struct, f *schema.Field) { kinds = append(kinds, f.Part) })
	eachField(schema.For[model.Design](), func(s *schema.Struct, f *schema.Field) {
		if !slices.Contains(kinds, f.Ref) || !slices.Contains(kinds, f.NameRef) {
			t.Errorf("%s.%s refers to an unknown kind", s.Type.Name(), f.Key)
		}
		for option := range strings.SplitSeq(s.Type.Field(f.Index).Tag.Get("file"), ",") {
			if !strings.Contains(option, "|") && !slices.Contains([]string{"", "key", "short", "bare", "block", "required", "ordered", "remark", "position", "resolved"}, option) {
				t.Errorf("%s.%s has the unknown option %q", s.Type.Name(), f.Key, option)
			}
		}
	})
}

// A release that reads only version 1 refuses any other key, and would not say to upgrade.
func TestVersion1HasNoFurtherKeys(t *testing.T) {
	keys := map[string]bool{}
	var collect func(s *schema.Struct)
	collect = func(s *schema.Struct) {
		for f := range s.All() {
			if f.Since == 1 {
				if keys[s.Type.Name()+"."+f.Key] = true; f.Elem != nil {
					collect(f.Elem)
				}
			}
		}
	}
	collect(schema.For[model.Design]())
	if want := 142; len(keys) != want {
		t.Errorf(`version 1 has %d keys, and not %d; a new key needs a "since" tag`, len(keys), want)
	}
}

func parse(t *testing.T, text string) *model.Design {
	t.Helper()
	d, err := model.Parse("d", []byte("rolewright: 1\ntypes: {T: {methods: {m: , n: }}}\n"+text))
	if err != nil {
		t.Fatal(err)
	}
	return d.Clone()
}

func TestEachGivesEveryReferenceItsPath(t *testing.T) {
	d := parse(t, "relationships: {R: {ends: {e: T}, invokes: {e.m: e.n}}}\nroles: {A: {conditional: [{grant: T.m}]}}\nexpect: [{role: A, can: T.n}]")
	var got []string
	schema.References[model.Design]().Each(d, func(u *schema.Use) { got = append(got, strings.Join(u.Path(), "/")+" "+string(u.Kind)+" "+u.Text) })
	want := []string{
		"relationships/R/ends/e/type type T", "relationships/R/invokes/e.m end.method e.m", "relationships/R/invokes/e.m/values/0 end.method e.n",
		"roles/A/conditional/0/grant grant T.m", "expect/0/role role A", "expect/0/can/0 selector T.n",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestRewriteSplitsDropsAndSharesTheRest(t *testing.T) {
	const text = "roles:\n  A: {assigned: [T.*, T.n], conditional: [{grant: T.*, when: w}, {grant: T.n}], sources: {T.*: 'f:1', T.n: 'f:2'}}\n  B: {assigned: T.m}"
	d := parse(t, text)
	fork := d.Fork()
	schema.References[model.Design](schema.Grant).Rewrite(fork, func(u *schema.Use) []string {
		return map[string][]string{"T.*": {"T.m", "T.m*"}, "T.m": {"T.m"}}[u.Text]
	})
	want := parse(t, "roles:\n  A: {assigned: [T.m, T.m*], conditional: [{grant: T.m, when: w}, {grant: T.m*, when: w}], sources: {T.m: 'f:1', T.m*: 'f:1'}}")
	if diff := cmp.Diff(want.Roles[0], fork.Roles[0]) + cmp.Diff(parse(t, text).Roles, d.Roles); diff != "" || fork.Roles[1] != d.Roles[1] {
		t.Errorf("B is shared: %v\n%s", fork.Roles[1] == d.Roles[1], diff)
	}
}

func TestReplaceTypeTakesWholeWords(t *testing.T) {
	for expression, want := range map[string]string{
		"Item": "X", "map[Item]*Item": "map[X]*X", "...Item": "...X", "Item...": "X...", "List<Item>": "List<X>",
		"Items": "Items", "shop.Item": "shop.Item", "Item.Part": "Item.Part", "éItem": "éItem",
	} {
		if got := schema.ReplaceType(expression, "Item", "X"); got != want {
			t.Errorf("%s: got %s, want %s", expression, got, want)
		}
	}
}

func TestRewriteMovesEveryPlaceOfAnEntry(t *testing.T) {
	for name, c := range map[string]struct{ before, after string }{
		"several lines":       {`assigned: T.m, sources: {T.m: "f:1", "T.m\t2": "f:2"}`, `assigned: T.n, sources: {T.n: "f:1", "T.n\t2": "f:2"}`},
		"a deleted entry":     {`assigned: T.*, sources: {T.*: "f:1", "T.*\t2": "f:2"}`, ``},
		"a conditional entry": {`conditional: [{grant: T.m, when: w}], sources: {T.m: "f:1"}`, `conditional: [{grant: T.n, when: w}], sources: {T.n: "f:1"}`},
		"a deleted grant":     {`conditional: [{grant: T.*, when: w}], sources: {T.*: "f:1"}`, ``},
		"one that stays in a list": {
			`assigned: T.*, prohibited: T.*, sources: {T.*: "f:1", "T.*\t2": "f:2"}`, `prohibited: T.*, sources: {T.*: "f:1", "T.*\t2": "f:2"}`,
		},
		"one that stays conditional": {
			`assigned: T.*, conditional: [{prohibit: T.*, if: "true"}], sources: {T.*: "f:1"}`, `conditional: [{prohibit: T.*, if: "true"}], sources: {T.*: "f:1"}`,
		},
	} {
		d := parse(t, "roles: {A: {"+c.before+"}}")
		schema.References[model.Design](schema.Grant).Rewrite(d, func(u *schema.Use) []string { return map[string][]string{"T.m": {"T.n"}}[u.Text] })
		if diff := cmp.Diff(parse(t, "roles: {A: {"+c.after+"}}").Roles, d.Roles); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}
