package access

import (
	"context"
	_ "embed"
	"fmt"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/enforce"
	"github.com/rolewright/rolewright/internal/decision/publish"
	"github.com/rolewright/rolewright/model"
)

//go:embed rolewright.yaml
var design []byte

// Policy is rolewright.yaml, compiled.
type Policy struct{ compiled *enforce.Policy }

// Load checks the design, exports it as a bundle and loads that, just as any
// other application's design would be.
func Load(ctx context.Context) (*Policy, error) {
	compiled, err := compile(ctx)
	if err != nil {
		return nil, fmt.Errorf("compile Rolewright's own design: %w", err)
	}
	return &Policy{compiled}, nil
}

func compile(ctx context.Context) (*enforce.Policy, error) {
	index, err := model.Load("rolewright.yaml", design)
	if err != nil {
		return nil, err
	}
	result, err := analysis.Run(ctx, index)
	if err != nil {
		return nil, err
	}
	bundle, err := publish.Native.Build(ctx, result, publish.Options{})
	if err != nil {
		return nil, err
	}
	return enforce.Parse(bundle, enforce.Trust{ID: index.Design.Name})
}

// Principal is the authenticated caller. The zero Principal is denied everything.
type Principal struct {
	Role    Role           // on the server
	Designs map[int64]Role // the roles given in designs
	Scope   Scope          // of its token, if it came with one
	Only    int64          // the one design that its token is limited to, or 0
}

// RoleIn returns the role that counts in a design. An admin of the server is one everywhere.
func (p Principal) RoleIn(design int64) Role {
	if role, given := p.Designs[design]; given && p.Role != Admin {
		return role
	}
	return p.Role
}

// Knows reports whether an action is one of the design's.
func (p *Policy) Knows(action Action) bool {
	_, ok := p.compiled.Operation(string(action))
	return ok
}

// Allows reports whether an action may be taken: on the design, if it is one on a design.
func (p *Policy) Allows(who Principal, action Action, design int64) bool {
	role, within := who.Role, who.Only == 0 || action == Enter || action == Browse
	if action.OnDesign() {
		role, within = who.RoleIn(design), design != 0 && (who.Only == 0 || who.Only == design)
	}
	return within && p.roleAllows(role, action) && (who.Scope == "" || p.roleAllows(who.Scope.role(), action))
}

func (p *Policy) roleAllows(role Role, action Action) bool {
	return p.compiled.Allows(string(role), string(action))
}
