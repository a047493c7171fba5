package analysis

import (
	"context"
	"slices"
	"sync"

	"github.com/rolewright/rolewright/model"
)

// retry analyses the design after a fix that only takes access away, as far as its
// errors and warnings. Such a fix opens no new chain, so a user is assessed again
// only if it loses rights, or if its risk rests on one who does.
func (a *assessor) retry(ctx context.Context, fixed *model.Design) (*Result, error) {
	// Narrowing a role may lower what makes a superuser in its system, for every user.
	if a.systems != nil && !slices.Equal(a.Design.Roles, fixed.Roles) {
		return a.Update(ctx, fixed)
	}
	ix, err := model.UpdateContext(ctx, a.Index, fixed)
	if err != nil {
		return nil, err
	}
	// Calls of a narrowed role's excerpts only restate escalations. They stay as they were, as listed calls do.
	if slices.Equal(a.Design.Types, fixed.Types) {
		ix.Catalog = a.Catalog
	}
	var once sync.Once
	var risks []Finding
	grave := slices.DeleteFunc(Rules(), func(rule Rule) bool { return rule.Severity == Note })
	for i := range grave {
		if rule := &grave[i]; slices.Contains([]string{publicAccessID, superuserID, escalationPathID, sensitiveAccessID}, rule.ID) {
			rule.run = func(p *pass) {
				once.Do(func() { risks = a.reassess(p) })
				p.reportShare(risks)
			}
		}
	}
	return run(ctx, ix, a.Result, grave)
}

func (a *assessor) reassess(p *pass) []Finding {
	after := &assessor{Result: p.Result, measures: a.measures, self: nobody, through: map[string][]model.UserID{}}
	after.forget()
	after.findCommonplace()
	if !after.commonplace.Equal(a.commonplace) {
		return after.findings(p, func(string) bool { return true })
	}
	stale := a.staleUsers(p.Result)
	kept := slices.DeleteFunc(slices.Clone(a.Findings), func(f Finding) bool { return !f.isUsersRisk() || stale[f.Subject] })
	for i := range kept {
		kept[i].Accepted, kept[i].Lapsed = nil, nil
	}
	return append(kept, after.findings(p, func(user string) bool { return stale[user] })...)
}

func (f Finding) isUsersRisk() bool {
	return f.Level == Risk && f.Severity == Warning && f.At[0] == "users"
}

// restsOn records the users on the chains of some assessments, of which any may be nil.
func (a *assessor) restsOn(user string, assessments ...*assessment) {
	for _, found := range assessments {
		if found == nil {
			continue
		}
		for _, m := range found.moves {
			if m.user != nobody {
				a.through[user] = append(a.through[user], m.user)
			}
		}
	}
}

// staleUsers names those whose risk may differ after a fix.
func (a *assessor) staleUsers(after *Result) map[string]bool {
	var edited []model.NodeID
	for id, n := range after.Design.Roles {
		if n != a.Design.Roles[id] {
			edited = append(edited, model.NodeID(id))
		}
	}
	narrowed, stale := a.takingFrom(edited...), map[string]bool{}
	for id, u := range after.Design.Users {
		stale[u.Name] = u != a.Design.Users[id] || slices.ContainsFunc(a.Users[id].Held, narrowed.Has)
	}
	var through []string
	for user, others := range a.through {
		if slices.ContainsFunc(others, func(id model.UserID) bool { return stale[a.Users[id].Name] }) {
			through = append(through, user)
		}
	}
	for _, user := range through {
		stale[user] = true
	}
	return stale
}
