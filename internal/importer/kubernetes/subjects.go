package kubernetes

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/places"
	"github.com/rolewright/rolewright/model"
)

// The names that authentication gives.
const (
	accountPrefix   = "system:serviceaccount:"
	allAccounts     = "system:serviceaccounts"
	authenticated   = "system:authenticated"
	unauthenticated = "system:unauthenticated"
	anonymous       = "system:anonymous"
	masters         = "system:masters"
)

// identity is a user or a group, under the name that Kubernetes authenticates.
type identity struct {
	group bool
	name  string
}

func serviceAccount(namespace, name string) identity {
	return identity{name: accountPrefix + namespace + ":" + name}
}

func group(name string) identity { return identity{group: true, name: name} }

// account returns the namespace and name of a service account.
func (id identity) account() (namespace, name string, ok bool) {
	rest, ok := strings.CutPrefix(id.name, accountPrefix)
	namespace, name, _ = strings.Cut(rest, ":")
	return namespace, name, ok && !id.group && namespace != "" && name != "" && !strings.Contains(name, ":")
}

// implicitGroups returns the groups that a user, or each member of a group, is always in.
func (id identity) implicitGroups() []identity {
	namespace, _, isAccount := id.account()
	switch {
	case isAccount:
		return []identity{group(allAccounts + ":" + namespace), group(allAccounts), group(authenticated)}
	case id == group(unauthenticated), id == group(authenticated):
		return nil
	case id == identity{name: anonymous}:
		return []identity{group(unauthenticated)}
	case id.group && strings.HasPrefix(id.name, allAccounts+":"):
		return []identity{group(allAccounts), group(authenticated)}
	}
	return []identity{group(authenticated)}
}

func (id identity) describe() (name, description string) {
	if namespace, account, ok := id.account(); ok {
		return id.name, "The service account " + account + " in the namespace " + namespace + "."
	}
	if id.group {
		return "group:" + id.name, "Any member of the group " + id.name + "."
	}
	return id.name, "A user."
}

// subject is what the bindings say of an identity.
type subject struct {
	name string // of its user
	at   model.Position
	held []holding
}

// holding is a role with the place where a binding gives it.
type holding struct {
	*role
	bound   model.Position
	builtin bool // the binding is one of Kubernetes' own
}

// holdings returns an identity's roles, and then those of its implicit groups.
func (c *cluster) holdings(id identity) (all []holding) {
	for _, member := range append([]identity{id}, id.implicitGroups()...) {
		if s := c.subjects[member]; s != nil {
			all = append(all, s.held...)
		}
	}
	return all
}

// maxHoldings limits the roles of all subjects, those of their implicit groups included.
const maxHoldings = 1_000_000

func (c *cluster) checkHoldings() error {
	size := 0
	for id := range c.subjects {
		for _, member := range append(id.implicitGroups(), id) {
			if s := c.subjects[member]; s != nil {
				size += len(s.held)
			}
		}
	}
	if size > maxHoldings {
		return source.Refuse(model.Position{}, "with those of groups such as %s, the subjects hold more than the limit of %d roles; import fewer namespaces at a time", allAccounts, maxHoldings)
	}
	return nil
}

// rolesOf returns the roles of an identity and of its implicit groups.
func (c *cluster) rolesOf(id identity) (all []*role) {
	for _, h := range c.holdings(id) {
		all = append(all, h.role)
	}
	return all
}

// identities returns the subjects of all bindings: users by name, then groups.
func (c *cluster) identities() []identity {
	return slices.SortedFunc(maps.Keys(c.subjects), func(a, b identity) int {
		if a.group == b.group {
			return cmp.Compare(a.name, b.name)
		} else if a.group {
			return 1
		}
		return -1
	})
}

// nameUsers gives each subject the name of its user.
func (c *cluster) nameUsers() {
	var names source.Names
	for _, id := range c.identities() {
		s := c.subjects[id]
		name, _ := id.describe()
		s.name = c.Name(&names, name, s.at)
	}
}

// nameOf returns the name of an identity's user, or the name that it would have.
func (c *cluster) nameOf(id identity) string {
	if s := c.subjects[id]; s != nil {
		return s.name
	}
	name, _ := id.describe()
	return source.Legal(name)
}

func (id identity) isPublic() bool {
	return id == identity{name: anonymous} || id == group(unauthenticated) || id == group(authenticated)
}

func (c *cluster) writeUsers() {
	for _, id := range c.identities() {
		s := c.subjects[id]
		_, description := id.describe()
		user := &model.User{Name: s.name, Description: description, Source: source.Place(s.at), Public: id.isPublic()}
		added := map[*role]bool{} // by a binding that is not one of Kubernetes' own
		for _, h := range c.holdings(id) {
			source.Hold(user, h.node.Name, source.Place(h.bound))
			if !h.builtin && !added[h.role] {
				added[h.role], user.Sources[h.node.Name] = true, source.Place(h.bound)
			}
		}
		for _, h := range s.held {
			if !added[h.role] {
				user.Builtin = source.Include(user.Builtin, h.node.Name)
			} else if !h.builtin {
				places.Add(user.Sources, h.node.Name, source.Place(h.bound))
			}
		}
		for _, implicit := range id.implicitGroups() {
			if c.subjects[implicit] != nil || strings.HasPrefix(implicit.name, allAccounts) {
				user.Groups = append(user.Groups, c.nameOf(implicit))
			}
		}
		c.Design.Users = append(c.Design.Users, user)
	}
}
