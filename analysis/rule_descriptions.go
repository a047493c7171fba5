package analysis

import (
	"strings"

	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

var missingDescription = Rule{
	ID: "missing-description", Level: Profile, Severity: Note,
	Summary: "Parts of the design have no description.",
	run: func(p *pass) {
		d := p.Design
		reportUndescribed(p, "type", "types", d.Types, func(t *model.Type) string { return t.Description })
		methods, attributes := undescribed{noun: "method"}, undescribed{noun: "attribute"}
		for _, t := range d.Types {
			methods.most, attributes.most = methods.most+len(t.Methods), attributes.most+len(t.Attributes)
		}
		for i := range p.Operations {
			if op := &p.Operations[i]; op.Type == op.Declarer {
				methods.add(op.Method.Description, op.Name, "types", p.Types[op.Type].Name, "methods", op.Method.Name)
			}
		}
		methods.report(p)
		for i := range p.Fields {
			if field := &p.Fields[i]; field.Type == field.Declarer {
				attributes.add(field.Attribute.Description, field.Name, "types", p.Types[field.Type].Name, "attributes", field.Attribute.Name)
			}
		}
		attributes.report(p)
		reportUndescribed(p, "relationship", "relationships", d.Relationships, func(r *model.Relationship) string { return r.Description })
		reportUndescribed(p, "node", "roles", d.Roles, func(n *model.Node) string { return n.Description })
		reportUndescribed(p, "exclusion", "exclusions", d.Exclusions, func(e *model.Exclusion) string { return e.Description })
		reportUndescribed(p, "user", "users", d.Users, func(u *model.User) string { return u.Description })
		reportUndescribed(p, "tool", "tools", d.Tools, func(t *model.Tool) string { return t.Description })
	},
}

// undescribed groups the parts of one kind that lack a description into one finding.
type undescribed struct {
	noun  string
	most  int // the parts that there are
	names []string
	first model.Path
}

func (u *undescribed) add(description, name string, at ...string) {
	if strings.TrimSpace(description) == "" {
		if u.first == nil {
			u.first, u.names = append(model.Path{}, at...), make([]string, 0, u.most)
		}
		u.names = append(u.names, name)
	}
}

func (u *undescribed) report(p *pass) {
	if len(u.names) > 0 {
		p.report(Finding{
			Entry: u.noun, At: u.first, Related: u.names,
			Message: "There is no description of " + words.Count(len(u.names), u.noun) + ": " + and(u.names) + ".",
		})
	}
}

func reportUndescribed[T model.Part](p *pass, noun, section string, parts []T, description func(T) string) {
	group := undescribed{noun: noun, most: len(parts)}
	for _, part := range parts {
		name := model.NameOf(part)
		group.add(description(part), name, section, name)
	}
	group.report(p)
}
