package reimport

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// People do not write `sources`. So a part that cites a source for an entry which neither its line of
// the record nor the source has, or the entry's role, must have been renamed in a text editor.

// citations holds a design against what the imports had said, and what the source says now.
type citations struct {
	ctx    context.Context
	design *model.Design
	all    ledger.Ledger // of every import
	roles  map[string]*model.Node
	users  map[string]*model.User
}

func newCitations(ctx context.Context, design, fresh *model.Design, all ledger.Ledger) citations {
	c := citations{ctx, design, all, map[string]*model.Node{}, map[string]*model.User{}}
	for _, role := range fresh.Roles {
		c.roles[role.Name] = role
	}
	for _, user := range fresh.Users {
		c.users[user.Name] = user
	}
	return c
}

// ungiven returns the entries of a part's field that no source gave, or gives, to a part of that name.
func (c citations) ungiven(key, field string, entries, inSource []string) []string {
	stop.If(c.ctx)
	known, given := c.all.Marks(key), set{}
	for _, entry := range inSource {
		given[entry] = true
	}
	return slices.DeleteFunc(slices.Clone(entries), func(entry string) bool {
		return given[entry] || known[ledger.Mark(field, entry)] || known[ledger.Stated(field, entry)]
	})
}

// withOthersGrants returns the keys of the roles that cite grants or prohibitions which were not theirs.
func (c citations) withOthersGrants() (keys []string) {
	for _, role := range c.design.Roles {
		key, now := roleKey(role.Name), cmp.Or(c.roles[role.Name], &model.Node{})
		entries := slices.Concat(c.ungiven(key, "assigned", role.Assigned, now.Assigned), c.ungiven(key, "prohibited", role.Prohibited, now.Prohibited))
		if slices.ContainsFunc(entries, func(entry string) bool { return role.Sources[entry] != "" }) {
			keys = append(keys, key)
		}
	}
	return keys
}

// withOthersHolders returns the keys of the imported roles that an imported user or role has, and was never given.
// It is plain that one is renamed if its holder cites it. It is possible if its holder still cites
// another, which it no longer has; that one is in doubt too.
func (c citations) withOthersHolders() (plain, possible []string) {
	cited, suspected := set{}, set{}
	add := func(holder, field string, names, inSource []string, sources map[string]string) {
		if !c.all.Has(holder) {
			return
		}
		gained := slices.DeleteFunc(c.ungiven(holder, field, names, inSource), func(name string) bool { return !c.all.Has(roleKey(name)) })
		if len(gained) == 0 {
			return
		}
		dropped := slices.DeleteFunc(slices.Collect(maps.Keys(sources)), func(name string) bool { return !c.all.Has(roleKey(name)) || slices.Contains(names, name) })
		for _, name := range gained {
			if sources[name] != "" {
				cited[roleKey(name)] = true
			}
		}
		if len(dropped) > 0 {
			for _, name := range slices.Concat(gained, dropped) {
				suspected[roleKey(name)] = true
			}
		}
	}
	for _, role := range c.design.Roles {
		add(roleKey(role.Name), "parents", role.Parents, cmp.Or(c.roles[role.Name], &model.Node{}).Parents, role.Sources)
	}
	for _, user := range c.design.Users {
		add(userKey(user.Name), "roles", user.Roles, cmp.Or(c.users[user.Name], &model.User{}).Roles, user.Sources)
	}
	return cited.minus(nil), suspected.minus(cited)
}

// displacedRoles finds the roles that may belong to another line of an import's record than their names do, as after
// a swap. For the key of each, it gives the marks of the grants and prohibitions that the role cites a source for.
//
// A role with another's grants has come from a line that has them all. Whatever role now has that line's name is in doubt too.
func (c citations) displacedRoles(record ledger.Ledger) map[string][]string {
	byHolders := slices.Concat(c.withOthersHolders())
	moved := slices.Concat(c.withOthersGrants(), byHolders)
	if len(moved) == 0 {
		return nil
	}
	cited, unjudged := map[string][]string{}, map[string]*model.Node{}
	for _, role := range c.design.Roles {
		key := roleKey(role.Name)
		cited[key], unjudged[key] = citedMarks(role, c.all.Marks(key)), role
	}
	lines, linesWith := map[string]map[string]bool{}, map[string][]string{}
	for _, key := range slices.Sorted(maps.Keys(record)) {
		if stop.If(c.ctx); ledger.ParseKey(key).Kind == schema.Role {
			lines[key] = record.Marks(key)
			for mark := range lines[key] {
				linesWith[mark] = append(linesWith[mark], key)
			}
		}
	}
	displaced := map[string][]string{}
	for _, key := range byHolders {
		displaced[key] = cited[key]
	}
	for i := 0; i < len(moved); i++ {
		key := moved[i]
		if len(cited[key]) == 0 {
			continue
		}
		rarest := slices.MinFunc(cited[key], func(a, b string) int { return len(linesWith[a]) - len(linesWith[b]) })
		for _, origin := range linesWith[rarest] {
			if stop.If(c.ctx); origin == key || !hasAll(lines[origin], cited[key]) {
				continue
			}
			displaced[key] = cited[key]
			if role := unjudged[origin]; role != nil && len(cited[origin]) > 0 {
				if delete(unjudged, origin); lacksSome(role, lines[origin]) {
					displaced[origin], moved = cited[origin], append(moved, origin)
				}
			}
		}
	}
	return displaced
}

// mixedUpRoles warns of the roles that seem to have taken another imported role's name, where no rename was recognised.
func mixedUpRoles(ctx context.Context, design, fresh *model.Design) (notes []string) {
	own, all := recordsOf(design.Imports, fresh)
	c := newCitations(ctx, design, fresh, all)
	plain, possible := c.withOthersHolders()
	// People may just have given a user another role. Then both roles are as they were.
	changed := set{}
	for i := 0; len(possible) > 0 && i < len(design.Roles); i++ {
		key := roleKey(design.Roles[i].Name)
		changed[key] = lacksSome(design.Roles[i], own.Marks(key))
	}
	for _, key := range slices.Concat(plain, slices.DeleteFunc(possible, func(key string) bool { return !changed[key] })) {
		if own.Has(key) {
			notes = append(notes, fmt.Sprintf("the holders of the %s are not those that their `sources` say. If it or they took another's name "+
				"in a text editor, they now get the access of both: see what `diff` says, and make such renames in the web app", key))
		}
	}
	return notes
}

// citedMarks leaves out what people stated first, and a role's parents, whose names may be the ones that were changed.
func citedMarks(role *model.Node, known map[string]bool) []string {
	marks := []string{}
	for field, entries := range map[string][]string{"assigned": role.Assigned, "prohibited": role.Prohibited} {
		for _, entry := range entries {
			if role.Sources[entry] != "" && !known[ledger.Stated(field, entry)] {
				marks = append(marks, ledger.Mark(field, entry))
			}
		}
	}
	slices.Sort(marks)
	return marks
}

// lacksSome reports whether a role is without something that a line of the record has.
func lacksSome(role *model.Node, line map[string]bool) bool {
	lacking := maps.Clone(line)
	delete(lacking, ledger.Exists)
	for _, mark := range describeStranger(schema.Part{}, reflect.ValueOf(role)).marks {
		delete(lacking, mark)
	}
	return len(lacking) > 0
}

func hasAll(line map[string]bool, marks []string) bool {
	return !slices.ContainsFunc(marks, func(mark string) bool { return !line[mark] })
}
