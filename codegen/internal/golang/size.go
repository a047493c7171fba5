package golang

import (
	"github.com/rolewright/rolewright/codegen/internal/classes"
	"github.com/rolewright/rolewright/codegen/internal/deciding"
	"github.com/rolewright/rolewright/codegen/internal/target"
)

// The limits keep an export within what can be written, and compiled, in reasonable time.
const (
	maxGrants  = 5_000_000 // pairs of a role and an operation that it may invoke
	maxChecks  = 1_000_000 // under ucla, pairs of a role and an operation: Go compiles a method for each
	maxRepeats = 2_000_000 // under ls2, pairs of a class and a role or user
)

// checkSize refuses a design that is too large for the options. It needs nothing to be built.
func (p *program) checkSize() error {
	if p.GuardOnly {
		return nil
	}
	ix, roles := p.policy.Index, len(p.policy.Roles)
	grants, checks, repeats := deciding.CountOffered(p.policy, p.Decides), roles*classes.CountExposed(ix), len(ix.Types)*(roles+len(ix.Users))
	switch {
	case grants > maxGrants:
		return target.Refuse("the roles may invoke %d operations between them, and Go classes are generated for at most %d; export the guard alone",
			grants, maxGrants)
	case p.Mechanism == target.UCLA && checks > maxChecks:
		return target.Refuse("ucla gives each role a check for each operation, %d in all, and the limit in Go is %d; use gea", checks, maxChecks)
	case p.ByClass() && repeats > maxRepeats:
		return target.Refuse("ls2 repeats the roles and users for each class, %d times in all, and the limit is %d; use ls1", repeats, maxRepeats)
	}
	return nil
}
