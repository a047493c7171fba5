package java

import (
	"cmp"
	"slices"

	"github.com/rolewright/rolewright/codegen/internal/classes"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/program"
	"github.com/rolewright/rolewright/codegen/internal/target"
	"github.com/rolewright/rolewright/model"
)

// A class file has room for 65,535 constants, 64 KB of code in a method, and
// 255 words of parameters, of which a long takes two. These limits keep within that.
const (
	maxParams         = 126
	maxMethods        = 2_000  // of one class
	maxChecks         = 10_000 // of ucla's root
	maxRoles          = 2_000  // of an enum
	maxUsers          = 20_000
	maxTypes          = 4_000 // the probe names them all
	maxRoleReferences = 6_000 // of roles in one method
	usersPerMethod    = 100
)

const useGea = "use the mechanism gea, whose policy is data"

// checkLimits needs only the design, so that it can refuse one before its classes are built.
func checkLimits(p *policy.Policy, o target.Options) error {
	switch {
	case o.GuardOnly:
		return nil
	case len(p.Index.Types) > maxTypes:
		return tooMany(len(p.Index.Types), "types", maxTypes, "export the guard alone")
	case o.Mechanism == target.GEA:
		return checkMembers(p.Index)
	}
	return cmp.Or(checkPolicy(p, o), checkMembers(p.Index))
}

// checkPolicy checks what the mechanisms other than gea write as code.
func checkPolicy(p *policy.Policy, o target.Options) error {
	switch {
	case len(p.Roles) > maxRoles:
		return tooMany(len(p.Roles), "roles", maxRoles, useGea)
	case len(p.Users) > maxUsers:
		return tooMany(len(p.Users), "users", maxUsers, useGea)
	case o.Mechanism == target.UCLA:
		if checks := classes.CountExposed(p.Index); checks > maxChecks {
			return tooMany(checks, "public operations", maxChecks, useGea)
		}
	}
	for _, e := range p.Exclusions {
		references := 2 * len(e.Members)
		for _, member := range e.Members {
			references += len(member.Roles)
		}
		if references > maxRoleReferences {
			return tooMany(references, "roles and members of the exclusion "+e.Name, maxRoleReferences, useGea)
		}
	}
	return nil
}

func checkMembers(ix *model.Index) error {
	const split = "split the type, or export the guard alone"
	for id, t := range ix.Design.Types {
		if n := len(slices.Collect(ix.FieldsOf(model.TypeID(id)))); n > maxParams {
			return tooMany(n, "attributes of "+t.Name, maxParams, split)
		}
		if n := len(slices.Collect(ix.OperationsOf(model.TypeID(id)))); n > maxMethods {
			return tooMany(n, "methods of "+t.Name, maxMethods, split)
		}
		for _, m := range t.Methods {
			if len(m.Params) > maxParams {
				return tooMany(len(m.Params), "parameters of "+model.Ref(t.Name, m.Name), maxParams, "pass an object")
			}
		}
	}
	return nil
}

// splitUsers groups the users so that one method can list each group.
func splitUsers(users []program.User) (groups [][]program.User) {
	references := 0
	for i, u := range users {
		own := len(u.Held) + len(u.Prohibited)
		if i == 0 || references+own > maxRoleReferences || len(groups[len(groups)-1]) == usersPerMethod {
			groups, references = append(groups, nil), 0
		}
		groups[len(groups)-1], references = append(groups[len(groups)-1], u), references+own
	}
	return groups
}

func tooMany(count int, what string, limit int, remedy string) error {
	return target.Refuse("the %d %s do not fit a Java class file, which takes %d: %s", count, what, limit, remedy)
}
