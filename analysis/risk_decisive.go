package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// destination is where a route leads, among the users of one analysis.
type destination struct {
	users      []model.UserID // whom it acts as, in its order
	superusers []model.UserID // among them
	everything bool           // its own gains are
}

// destinationOf returns the destination of the route at a position.
func (a *assessor) destinationOf(position int) *destination {
	if a.destinations == nil {
		a.destinations = make([]*destination, len(a.routes.list))
	}
	if a.destinations[position] == nil {
		r := &a.routes.list[position]
		d := &destination{everything: !r.gains.Empty() && a.isEverything(r.gains)}
		for _, name := range r.ActsAs {
			d.users = append(d.users, a.usersNamed(name)...)
		}
		for _, id := range d.users {
			if a.isEverything(a.rightsOf(id)) {
				d.superusers = append(d.superusers, id)
			}
		}
		a.destinations[position] = d
	}
	return a.destinations[position]
}

// usersNamed returns the members of the group of a name, and then the user of that name.
func (a *assessor) usersNamed(name string) []model.UserID {
	users := slices.Clone(a.members[name])
	if id, isUser := a.User(name); isUser {
		users = append(users, id)
	}
	return users
}

// decisiveMove returns the first pending move that gains everything by itself. It is made before all others, as
// rights that open it, such as those on all of a cluster's pods, may open thousands. One to a user comes first,
// as a user to name is the better evidence.
func (a *assessor) decisiveMove(f *frontier, onlySure bool) (first move, found bool) {
	for _, i := range f.pending {
		r, d := &a.routes.list[i], a.destinationOf(i)
		if d.superusers == nil && !d.everything || r.uncertain && onlySure || !f.opens(r) {
			continue
		}
		for _, id := range d.superusers {
			if id != a.self {
				return move{r, f.used(r), id, a.rightsOf(id)}, true
			}
		}
		if !found && d.everything {
			first, found = move{r, f.used(r), nobody, r.gains}, true
		}
	}
	return first, found
}
