package designgen

import (
	"math/rand/v2"

	"github.com/rolewright/rolewright/model"
)

// WithExcerpts adds to a design of [Random] the keys of a large cluster's design: excerpts of
// nodes, which new roles are assigned and methods call. It returns the same design.
func WithExcerpts(d *model.Design, seed uint64) *model.Design {
	if len(d.Roles) == 0 || len(d.Types) == 0 {
		return d
	}
	random := rand.New(rand.NewPCG(seed, 3))
	excerpts := func() []*model.Excerpt {
		return []*model.Excerpt{{Role: d.Roles[random.IntN(len(d.Roles))].Name, Within: d.Types[random.IntN(len(d.Types))].Name}}
	}
	for _, name := range [...]string{"first excerpt", "second excerpt", "third excerpt"} {
		d.Roles = append(d.Roles, &model.Node{Name: name, AssignedAs: excerpts()})
	}
	for _, t := range d.Types {
		t.Namespaced = random.IntN(4) == 0
		for _, m := range t.Methods {
			if random.IntN(6) == 0 {
				m.CallsAs = excerpts()
			}
		}
	}
	return d
}
