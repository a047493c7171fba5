package designgen

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// Untidy returns a design with, for each unit of scale, 10,000 methods, 1,000 nodes and 10,000
// users. Unlike [Large], it assigns and prohibits at random, so most users' roles conflict, and a
// change to one of the upper nodes reaches thousands of users.
func Untidy(scale int) *model.Design {
	const methods, attributes, callers = 20, 5, 16
	random, d, types := rand.New(rand.NewPCG(7, 7)), model.New(fmt.Sprint("Untidy ", scale)), 500*scale
	d.Activation = model.Concurrent
	some := func(n int, pick func() string) (names []string) {
		for range n {
			names = append(names, pick())
		}
		slices.Sort(names)
		return slices.Compact(names)
	}
	for i := range types {
		t := withMethods(typeName(i), methods)
		for a := range attributes {
			t.Attributes = append(t.Attributes, &model.Attribute{Name: fmt.Sprint("field", a), Type: "string"})
		}
		for m, method := range t.Methods {
			if m < callers {
				method.Calls = some(4, func() string {
					return model.Ref(typeName(min(types-1, i+random.IntN(7))), methodName(m+1+random.IntN(methods-m-1)))
				})
			}
			if method.Reads = []string{t.Attributes[m%attributes].Name}; random.IntN(2) == 0 {
				method.Reads, method.Writes = nil, method.Reads
			}
		}
		d.Types = append(d.Types, t)
	}
	operation := func() string { return model.Ref(typeName(random.IntN(types)), methodName(random.IntN(methods))) }
	var above []*model.Node
	fromAbove := func() string { return above[random.IntN(len(above))].Name }
	for _, row := range []struct {
		kind model.Kind
		size int
	}{{model.KindClass, 10}, {model.KindType, 90}, {model.KindRole, 300}, {model.KindRole, 600}} {
		first := len(d.Roles)
		for range row.size * scale {
			parents := some(min(len(above), 1+random.IntN(3)/2), fromAbove)
			d.Roles = append(d.Roles, &model.Node{Name: nodeName(len(d.Roles)), Kind: row.kind, Parents: parents, Assigned: some(20, operation), Prohibited: some(2, operation)})
		}
		above = d.Roles[first:]
	}
	for i := range 10_000 * scale {
		d.Users = append(d.Users, &model.User{Name: fmt.Sprint("user", i), Roles: some(1+random.IntN(3), fromAbove)})
	}
	return d
}

// UntidyWithSecrets is [Untidy] with a sensitive attribute on one type in twenty, so that most users have a risk.
func UntidyWithSecrets(scale int) *model.Design {
	d := Untidy(scale)
	d.Name += " with secrets"
	for i := 0; i < len(d.Types); i += 20 {
		d.Types[i].Attributes[2].Sensitive = true
	}
	return d
}

// UntidyWithConditions is [Untidy] in which every other node has a grant and a prohibition with a condition.
func UntidyWithConditions(scale int) *model.Design {
	d := Untidy(scale)
	d.Name += " with conditions"
	d.Context = []*model.Declaration{{Name: "mfa", Type: "bool"}}
	for i := 0; i < len(d.Roles); i += 2 {
		n := d.Roles[i]
		n.Conditional = []*model.Conditional{{Grant: n.Assigned[0], If: "resource.field0 == subject.id"}, {Prohibit: n.Prohibited[0], If: "!context.mfa"}}
		n.Assigned, n.Prohibited = n.Assigned[1:], n.Prohibited[1:]
	}
	return d
}
