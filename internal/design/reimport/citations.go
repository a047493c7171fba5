package reimport

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// A part cites an entry if it has it under `sources`, which people do not write. So where a part cites
// what no source gave to its name, it or the entry has been renamed in a text editor.

// citations holds a design against what the imports had said, and what the source says now.
type citations struct {
	ctx    context.Context
	design *model.Design
	all    ledger.Ledger // of every import
	// These are the fresh import's.
	roles map[string]*model.Node
	users map[string]*model.User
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
