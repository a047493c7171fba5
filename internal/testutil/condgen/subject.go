package condgen

import (
	"github.com/rolewright/rolewright/enforce"
	"github.com/rolewright/rolewright/model"
)

// Subject returns one of a design's roles, one of its users with some of that user's roles
// active, or a user whom it may not list with any roles active.
func (g *Generator) Subject(ix *model.Index) enforce.Subject {
	name, among := pick(g, []string{"ann", "bob", "somebody else", ""}), ix.Order
	switch kind := g.IntN(5); {
	case kind == 0:
		return enforce.Role(pick(g, ix.Nodes).Name)
	case kind > 1 && len(ix.Users) > 0:
		user := pick(g, ix.Users)
		name, among = user.Name, user.Held
	}
	var active []string
	for range g.IntN(min(len(among), 3) + 1) {
		active = append(active, ix.Nodes[pick(g, among)].Name)
	}
	return enforce.User(name, active...)
}
