package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// riskSubject is a user or a public node, with its rights split by who answers for them.
type riskSubject struct {
	Subject
	user   *model.ResolvedUser // nil for a node
	public bool
	roles  []model.NodeID

	all     OperationSet
	own     OperationSet // what is reported on this subject
	builtin OperationSet // what the platform's defaults give it
	// excused is builtin, with what is reported on its groups or on a public node.
	excused OperationSet
}

func (a *assessor) nodeSubject(id model.NodeID) *riskSubject {
	allowed := a.exposedTo(id)
	// The endpoint rules speak for handlers: they know which of them sign people in.
	return &riskSubject{Subject: Role(a.Nodes[id].Name), public: true, roles: []model.NodeID{id}, all: allowed, own: allowed.Minus(a.handlers())}
}

func (a *assessor) userSubject(id model.UserID) *riskSubject {
	u := &a.Users[id]
	s := &riskSubject{Subject: User(u.Name), user: u, public: u.Public, roles: a.usable(id), all: a.exposedToUser(id)}
	var own, builtin, excused []OperationSet
	for _, role := range s.roles {
		switch allowed := a.exposedTo(role); {
		case a.holdsAsMember(u, role):
			excused = append(excused, allowed)
		case slices.Contains(u.Builtin, a.Nodes[role].Name):
			added := a.addedTo(role)
			own, builtin = append(own, added), append(builtin, allowed.Minus(added))
		default:
			for _, public := range a.publicNodes {
				if a.ancestry()[role].Has(public) {
					allowed, excused = allowed.Minus(a.exposedTo(public)), append(excused, a.exposedTo(public))
				}
			}
			own = append(own, allowed)
		}
	}
	within := func(sets []OperationSet) OperationSet { return unionOf(sets, itself).Intersect(s.all) }
	s.own, s.builtin, s.excused = within(own), within(builtin), within(append(excused, builtin...))
	return s
}

// holdsAsMember reports whether a user has a role only through a group that is a
// user itself, and so gets the finding. Groups that are members of each other both get theirs.
func (a *assessor) holdsAsMember(u *model.ResolvedUser, role model.NodeID) bool {
	name := a.Nodes[role].Name
	return slices.ContainsFunc(u.Groups, func(group string) bool {
		id, isUser := a.User(group)
		if !isUser {
			return false
		}
		g := &a.Users[id]
		return slices.Contains(g.Roles, name) && g.Sources[name] == u.Sources[name] && !slices.Contains(g.Groups, u.Name) && (g.Public || !u.Public)
	})
}

// addedTo returns what a node is assigned beyond the platform's defaults.
func (a *assessor) addedTo(id model.NodeID) OperationSet {
	added, known := a.added[id]
	if !known {
		added = unionOf(a.Ancestors(id), func(ancestor model.NodeID) OperationSet {
			n := a.Nodes[ancestor]
			return unionOf(n.Assigned, func(text string) OperationSet {
				if slices.Contains(n.Builtin, text) {
					return OperationSet{}
				}
				return a.coveredPublic(text)
			}).Union(a.nodes[ancestor].granted).Union(a.nodes[ancestor].excerpted)
		})
		a.added[id] = added
	}
	return added
}

// membersOf names the users who have a group's rights.
func (a *assessor) membersOf(s *riskSubject) (names []string) {
	if s.User {
		for _, id := range a.members[s.Name] {
			names = append(names, a.Users[id].Name)
		}
	}
	return names
}

// assessOwn returns what a subject's own rights come to, or else what they come to with its excused rights,
// if that is worse than either alone. If it is no worse only thanks to the excused rights, their assessment is the excuse.
func (a *assessor) assessOwn(s *riskSubject) (found, excuse *assessment) {
	if s.own.Empty() {
		return &assessment{}, nil
	}
	alone := a.explore(s.own, s.all, s.public)
	if s.excused.Empty() || alone.worst() == becomesSuperuser && !a.isEverything(s.all) {
		return alone, nil
	}
	together := a.assess(s.all, s.public)
	if together.worst() <= alone.worst() {
		return alone, nil
	} else if excuse = a.assess(s.excused, s.public); together.worst() <= excuse.worst() {
		return alone, excuse
	}
	return together, nil
}

// grant is an entry that allows an operation to a subject.
type grant struct {
	role model.NodeID // the one held
	Derivation
}

func (g grant) sameEntry(other grant) bool {
	return g.Node == other.Node && g.Selector == other.Selector
}

// grantsOf returns the entries that allow an operation to a subject, those that the
// subject answers for first.
func (a *assessor) grantsOf(s *riskSubject, op model.OperationID) []grant {
	const most = 64 // of one role
	var own, excused []grant
	for _, role := range s.roles {
		if !a.exposedTo(role).Has(op) {
			continue
		}
		for _, d := range a.derivations(role, Assigns, op, most) {
			if g := (grant{role, d}); a.isExcused(s, g) {
				excused = append(excused, g)
			} else {
				own = append(own, g)
			}
		}
	}
	return append(own, excused...)
}

// firstGrant is the first of [assessor.grantsOf], which mostly needs no search for the others.
func (a *assessor) firstGrant(s *riskSubject, op model.OperationID) grant {
	role := s.roles[slices.IndexFunc(s.roles, func(role model.NodeID) bool { return a.exposedTo(role).Has(op) })]
	if g := (grant{role, a.derivation(role, Assigns, op)}); !a.isExcused(s, g) {
		return g
	}
	return a.grantsOf(s, op)[0]
}

func (a *assessor) isExcused(s *riskSubject, g grant) bool {
	if s.user == nil {
		return false
	}
	node, _ := a.Node(g.Node)
	return a.holdsAsMember(s.user, g.role) || a.Nodes[node].Public ||
		slices.Contains(s.user.Builtin, a.Nodes[g.role].Name) && slices.Contains(a.Nodes[node].Builtin, g.Selector)
}

// bindingOf returns the place that gives a subject a role.
func (a *assessor) bindingOf(s *riskSubject, role model.NodeID) string {
	if s.user == nil {
		return ""
	}
	return s.user.Sources[a.Nodes[role].Name]
}
