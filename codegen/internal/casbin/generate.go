// Package casbin generates a model and a policy for Casbin.
//
// The model is Casbin's plain RBAC with denials, which each of its ports reads.
// It has no place for active roles, so each legal choice of roles is a subject
// of its own, or, for a user with many, matches a pattern.
package casbin

import (
	"bytes"
	"embed"
	"fmt"
	"net/url"
	"slices"
	"sync"
	"text/template"

	"github.com/rolewright/rolewright/codegen/internal/engine"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/target"
	"github.com/rolewright/rolewright/model"
)

//go:embed templates
var sources embed.FS

var readme = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("README.md.tmpl").
		Funcs(template.FuncMap{"encode": encode, "span": engine.CodeSpan}).ParseFS(sources, "templates/README.md.tmpl"))
})

// Casbin knows its effects by their exact spelling. Without the last test of the
// matcher, an empty policy would allow a request of empty strings.
const modelFormat = "# " + target.Marker + `

[request_definition]
r = sub, obj, act

[policy_definition]
p = sub, obj, act, eft

[role_definition]
g = _, _

[policy_effect]
e = some(where (p.eft == allow)) && !some(where (p.eft == deny))

[matchers]
m = r.obj == p.obj && r.act == p.act && %s && p.sub != ""
`

const ruleFormat = "p, %s, %s, %s, %s\n"

// Users and roles share one name space in Casbin.
const (
	userPrefix   = "user:"
	rolePrefix   = "role:"
	blocksPrefix = "blocks:"
)

// Generate returns the model, the policy and a README.
func Generate(p *policy.Policy, o target.Options) ([]target.File, error) {
	patternRules, enumerated := patterns(p)
	oversized := oversizedUsers(enumerated)
	if len(oversized) > 0 && !o.Force {
		return nil, &target.Refusal{Option: "force", Reason: fmt.Sprintf("Casbin needs a row for each choice of active roles, and the user %q has too many to choose from; "+
			"give the user single activation or at most %d roles (fewer, if many users have several), "+
			"or force the export, which denies such a user any choice but one role or all", oversized[0].Name, maxRoles)}
	}
	page, err := engine.Readme(p, false, readme(), map[string]any{"ID": p.ID, "Example": engine.ExampleOf(p), "Wide": oversized, "Patterns": len(patternRules) > 0})
	var rows []byte
	if p.Wants("policy.csv") {
		rows = policyOf(p, enumerated, oversized)
	}
	subject := "g(r.sub, p.sub)"
	if len(patternRules) > 0 {
		rows = slices.Concat(rows, []byte("\n# Users with many roles: any list of them that has one which allows the operation.\n"), patternRules)
		subject = "(" + subject + patternMatch + ")"
	}
	return []target.File{page, {Path: "model.conf", Data: fmt.Appendf(nil, modelFormat, subject)}, {Path: "policy.csv", Data: rows}}, err
}

// policyOf writes each denial before what it overrides, so that a file that
// loses its last lines allows nothing more. Every link is one step long, since
// Casbin follows only ten.
func policyOf(p *policy.Policy, enumerated, oversized []*policy.User) []byte {
	b := bytes.NewBufferString("# " + target.Marker + "\n")
	rules := func(subject string, ops []*model.Operation, effect string) {
		if len(ops) > 0 {
			b.WriteByte('\n')
		}
		for _, op := range ops {
			fmt.Fprintf(b, ruleFormat, subject, encode(p.TypeOf(op)), encode(op.Method.Name), effect)
		}
	}
	policy.Each(p, p.Roles, func(role *policy.Role) { rules(blocksPrefix+encode(role.Name), p.Operations(role.Blocks()), "deny") })
	policy.Each(p, p.Roles, func(role *policy.Role) { rules(rolePrefix+encode(role.Name), p.Operations(role.Allowed), "allow") })
	b.WriteString("\n# Users who name no role.\n")
	for _, u := range p.Users {
		link(b, userPrefix+encode(u.Name), u, u.Default())
	}
	b.WriteString("\n# Users with the roles that they name.\n")
	for u, active := range sessions(enumerated, oversized) {
		if p.Err() != nil {
			break
		}
		link(b, sessionName(u, active), u, active)
	}
	return b.Bytes()
}

func link(b *bytes.Buffer, subject string, u *policy.User, active []*policy.Role) {
	if len(active) == 0 {
		return
	}
	for _, role := range u.BlockedBy() {
		fmt.Fprintf(b, "g, %s, %s%s\n", subject, blocksPrefix, encode(role.Name))
	}
	for _, role := range active {
		fmt.Fprintf(b, "g, %s, %s%s\n", subject, rolePrefix, encode(role.Name))
	}
}

// encode leaves no comma, quote, space, slash or number sign in a name. Casbin
// drops the quoting of a field when it saves a policy.
func encode(name string) string { return url.PathEscape(name) }
