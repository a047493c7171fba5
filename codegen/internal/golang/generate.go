// Package golang generates a Go module that enforces a design, with any of the
// four mechanisms and in any of the six architectures.
//
// The design is first given Go identifiers (names.go). An architecture
// (layout.go) then says which components there are, such as a tool or a server, and
// each component's files come from the templates of the same name.
package golang

import (
	"cmp"
	"crypto/ed25519"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/codegen/internal/bundle"
	"github.com/rolewright/rolewright/codegen/internal/classes"
	"github.com/rolewright/rolewright/codegen/internal/ident"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/target"
	"github.com/rolewright/rolewright/model"
)

// program is a whole export. Its exported fields and methods are for the templates.
type program struct {
	target.Options
	Name, Module string
	Roles        []*role // by NodeID
	Tools        []*tool
	Decides      bool // the design has conditions or outside users

	policy  *policy.Policy
	bundles *bundle.Encoder
	methods []*method // by OperationID
	names   scopes
	out     output
}

// Generate returns the files of the export.
func Generate(resolved *policy.Policy, o target.Options) ([]target.File, error) {
	p := &program{Options: o, Name: cmp.Or(resolved.Design.Name, "design"), Module: Module(resolved.Design, o), policy: resolved}
	p.Persist, p.Decides = p.Persist || p.Remote(), resolved.NeedsRequests()
	if err := p.checkOptions(); err != nil {
		return nil, err
	}
	if err := p.checkSize(); err != nil {
		return nil, err
	}
	flattened, err := p.flatten()
	if err != nil {
		return nil, target.Refuse("%v", err)
	}
	p.bundles, p.out = bundle.NewEncoder(resolved, o.Serial, o.SigningKey), output{policy: resolved, module: p.Module}
	whole, err := p.name(flattened)
	if err != nil {
		return nil, err
	}
	whole.layOut()
	return p.out.files()
}

// Module returns the module path of an export.
func Module(d *model.Design, o target.Options) string {
	return cmp.Or(o.Package, "example.com/"+ident.Go.FileScope("internal", "vendor").Unique(cmp.Or(d.Name, "design"), ident.Flat))
}

var modulePath = regexp.MustCompile(`^[a-z0-9][a-z0-9-]*(\.[a-z0-9-]+)+(/[\w-]+(\.[\w-]+)*)*$`)

func (p *program) checkOptions() error {
	if !modulePath.MatchString(p.Module) || slices.Contains(strings.Split(p.Module, "/"), "vendor") {
		return &target.Refusal{Option: "package", Reason: "the package must be a Go module path, such as example.com/clinic"}
	}
	if p.SigningKey != nil && !p.usesGuard() {
		return &target.Refusal{Option: "sign", Reason: "only gea loads its policy at run time, so " + p.Mechanism + " has nothing to sign"}
	}
	return nil
}

// flatten returns the classes. The guard alone needs only their names, so it is
// not refused for signatures that disagree.
func (p *program) flatten() (*classes.Model, error) {
	if !p.GuardOnly {
		return classes.Build(p.policy.Index, p.policy.Err)
	}
	flattened := new(classes.Model)
	for t := range p.policy.Index.Types {
		c := &classes.Class{ID: model.TypeID(t), Name: p.policy.Index.Types[t].Name}
		for id := range p.policy.Index.OperationsOf(c.ID) {
			op := p.policy.Index.Operations[id]
			c.Methods = append(c.Methods, &classes.Method{
				ID: id, Operation: op.Name, Name: op.Method.Name, Class: c, Declarer: c, Exposed: !op.Method.Private,
			})
		}
		flattened.Classes = append(flattened.Classes, c)
	}
	return flattened, nil
}

func (p *program) usesGuard() bool { return p.Mechanism == target.GEA }

// UsesHook reports whether denials go to a hook instead of being returned.
func (p *program) UsesHook() bool { return !p.usesGuard() }

// ByClass reports whether each class has its own part of the policy.
func (p *program) ByClass() bool { return p.Architecture == target.LS2 }

// SeparateSecurity reports whether the security layer is in another process than the application.
func (p *program) SeparateSecurity() bool {
	return p.Architecture == target.CP2 || p.Architecture == target.CP4
}

// Authenticated reports whether a server establishes who the caller is.
func (p *program) Authenticated() bool {
	return p.Architecture == target.CP3 || p.Architecture == target.CP4
}

// Remote reports whether tools are clients of a server.
func (p *program) Remote() bool { return p.SeparateSecurity() || p.Authenticated() }

// ChecksBeforeLookup reports whether a server asks the policy before it looks for a request's objects.
func (p *program) ChecksBeforeLookup() bool { return p.Authenticated() && !p.SeparateSecurity() }

// HasEnforcer reports whether the application's process holds an enforcer.
func (p *program) HasEnforcer() bool { return p.usesGuard() && !p.SeparateSecurity() }

// PublicKey returns the key that verifies the bundles, as a Go string.
func (p *program) PublicKey() string {
	return ident.Go.Quote(string(p.SigningKey.Public().(ed25519.PublicKey)))
}
