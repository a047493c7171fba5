package routes

import (
	"go/ast"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// meant is a use of a function whose meaning the design states.
type meant struct {
	site      site
	arguments []string
}

func (m *machine) meaningOf(c *closure, args []value, at ast.Node) *meant {
	if c.decl == nil {
		return nil
	}
	return m.meaningOfName(args, at, c.name, c.short, c.file.pkg.Types.Name()+"."+c.name)
}

func (m *machine) meaningOfName(args []value, at ast.Node, names ...string) *meant {
	for _, meaning := range m.Meanings {
		if slices.Contains(names, meaning.Name) {
			said := &meant{site: site{name: meaning.Name}}
			if at != nil {
				said.site.pos = at.Pos()
			}
			for _, v := range flatten(args) {
				if label := labelOf(v); label != "" {
					said.arguments = append(said.arguments, label)
				}
			}
			return said
		}
	}
	return nil
}

func (m *machine) noteMeant(said *meant) {
	m.require(m.given(&model.Guard{Admits: model.AdmitsUnknown, Roles: said.arguments}, said.site))
}
