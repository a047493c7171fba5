package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// decisiveRoutes are the routes that lead to everything in one move. They are tried first, as
// rights that open one, such as those on all of a cluster's pods, may open thousands of others.
type decisiveRoutes struct {
	routes
	superusers map[int][]model.UserID // whom each acts as, in its order
}

func (a *assessor) findDecisiveRoutes() *decisiveRoutes {
	d := &decisiveRoutes{routes{opened: map[model.OperationID][]int{}}, map[int][]model.UserID{}}
	byName := map[string][]model.UserID{}
	var triggers []model.OperationID
	for i := range a.routes.list {
		r := &a.routes.list[i]
		for _, name := range r.ActsAs {
			if _, known := byName[name]; !known {
				byName[name] = slices.DeleteFunc(a.usersNamed(name), func(id model.UserID) bool { return !a.isEverything(a.rightsOf(id)) })
			}
			if len(byName[name]) > 0 {
				d.superusers[i] = append(d.superusers[i], byName[name]...)
			}
		}
		if d.superusers[i] != nil || !r.gains.Empty() && a.isEverything(r.gains) {
			for _, ops := range r.needs[0] {
				triggers, d.opened[ops.first()] = append(triggers, ops.first()), append(d.opened[ops.first()], i)
			}
		}
	}
	d.triggers = SetOf(triggers...)
	return d
}

// usersNamed returns the members of the group of a name, and then the user of that name.
func (a *assessor) usersNamed(name string) []model.UserID {
	users := slices.Clone(a.members[name])
	if id, isUser := a.User(name); isUser {
		users = append(users, id)
	}
	return users
}

// decisiveMove returns the first move by which some rights gain everything. One to a user comes
// before any other, as a user to name is the better evidence.
func (a *assessor) decisiveMove(rights OperationSet, onlySure bool) (first move, found bool) {
	if a.decisive == nil {
		a.decisive = a.findDecisiveRoutes()
	}
	for _, i := range a.decisive.triggeredBy(rights) {
		r := &a.routes.list[i]
		used := r.open(rights)
		if used == nil || r.uncertain && onlySure {
			continue
		}
		for _, id := range a.decisive.superusers[i] {
			if id != a.self {
				return move{r, used, id, a.rightsOf(id)}, true
			}
		}
		if !found && a.isEverything(r.gains) {
			first, found = move{r, used, nobody, r.gains}, true
		}
	}
	return first, found
}
