package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// system is a part of a design that has superusers of its own, such as one realm of several.
type system struct {
	name       string // empty for the whole design
	everything OperationSet
}

// findSystems collects what the nodes with [model.Node.SuperuserIn] are allowed, the widest first.
func (a *assessor) findSystems() {
	for i, n := range a.Nodes {
		if n.SuperuserIn == "" {
			continue
		}
		if allowed := a.exposedTo(model.NodeID(i)); !allowed.Empty() {
			a.systems = append(a.systems, system{n.SuperuserIn, allowed})
		}
	}
	slices.SortStableFunc(a.systems, func(x, y system) int { return y.everything.Len() - x.everything.Len() })
}

// systemOf returns the widest system in which some rights make a superuser.
func (a *assessor) systemOf(ops OperationSet) (system, bool) {
	return a.systemHeld(func(all OperationSet) bool { return all.SubsetOf(ops) })
}

// systemHeld is [assessor.systemOf] for rights that are known by what they hold.
func (a *assessor) systemHeld(holds func(OperationSet) bool) (system, bool) {
	if !a.everything.Empty() && holds(a.everything) {
		return system{everything: a.everything}, true
	}
	for _, s := range a.systems {
		if holds(s.everything) {
			return s, true
		}
	}
	return system{}, false
}

func (a *assessor) isEverything(ops OperationSet) bool {
	_, is := a.systemOf(ops)
	return is
}

// everythingIn words what a superuser's rights allow: "everything", or "everything in the realm shop".
func (a *assessor) everythingIn(ops OperationSet) string {
	if s, _ := a.systemOf(ops); s.name != "" {
		return allRights + " in " + s.name
	} else if a.importKind() == fromRealm && len(a.systems) == 1 { // an export is not all of Keycloak, nor its applications
		return allRights + " in " + a.systems[0].name
	} else if a.importKind() == fromSheet {
		return allRights + " that the sheet lists"
	}
	return allRights
}

// rights returns what a subject has after all its moves.
func (found *assessment) rights() OperationSet {
	return found.start.Union(unionOf(found.moves, func(m move) OperationSet { return m.gains }))
}
