package golang

import (
	"slices"
	"strings"
)

// roleInterface is the methods of one class that a role may invoke.
type roleInterface struct {
	classMethods
	SameAs *role // an ancestor whose interface has the same methods
}

// roleInterfaces are all those of one role.
type roleInterfaces []roleInterface

// Declarations writes the interfaces, as parts of those in the package that qualifier names.
func (list roleInterfaces) Declarations(qualifier string) string {
	var b strings.Builder
	for _, i := range list {
		name := i.Class.Ident
		b.WriteString("\n// " + name + " is the part of " + qualifier + name + " that this role may use.\ntype " + name)
		if i.SameAs != nil {
			b.WriteString(" = " + i.SameAs.Package + "." + name + "\n")
			continue
		}
		b.WriteString(" interface {\n\t" + qualifier + "Object\n")
		for _, m := range i.Methods {
			b.WriteString("\t" + m.Ident + m.Signature(qualifier) + "\n")
		}
		b.WriteString("}\n")
	}
	return b.String()
}

// addRoles adds a package of interfaces for each role that may invoke anything.
// They are parts of the interfaces in the package named.
func (p *component) addRoles(of string) {
	dir := p.Prefix + "roles/"
	declared := map[*role]map[*class]roleInterface{}
	for _, r := range p.parentsFirst() {
		if p.policy.Err() != nil {
			return
		}
		allowed := r.offered
		if p.tool != nil {
			allowed = allowed.Intersect(p.tool.operations)
		}
		var interfaces roleInterfaces
		var uses []string
		local := map[string]string{"app": p.Prefix + "app"}
		declared[r] = map[*class]roleInterface{}
		for _, s := range p.groupByClass(allowed) {
			own := roleInterface{classMethods: s}
			if inherited := declared[r.parent][s.Class]; slices.Equal(inherited.Methods, s.Methods) {
				if own.SameAs = inherited.SameAs; own.SameAs == nil {
					own.SameAs = r.parent
				}
				if name := own.SameAs.Package; !slices.Contains(uses, name) {
					local[name], uses = dir+name, append(uses, name)
				}
			} else if !slices.Contains(uses, of) {
				uses = append(uses, of)
			}
			declared[r][s.Class], interfaces = own, append(interfaces, own)
		}
		if len(interfaces) > 0 {
			p.out.render(job{path: dir + r.Package + "/role.go", template: "app/role", local: local, uses: uses, data: map[string]any{
				"Role": r, "Qualifier": of + ".", "Interfaces": interfaces, "Decides": p.Decides,
			}})
		}
	}
}
