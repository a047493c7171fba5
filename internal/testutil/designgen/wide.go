package designgen

import (
	"fmt"

	"github.com/rolewright/rolewright/model"
)

// Wide returns a small design with many operations: types that inherit all the methods
// of one supertype. Each role is assigned one of those methods, and all of one type.
func Wide(methods, types, roles int) *model.Design {
	d := model.New(fmt.Sprintf("Wide %d by %d", methods, types))
	d.Types = []*model.Type{withMethods("Base", methods)}
	for i := range types {
		d.Types = append(d.Types, &model.Type{Name: typeName(i), Extends: []string{"Base"}})
	}
	for i := range roles {
		d.Roles = append(d.Roles, &model.Node{Name: nodeName(i), Assigned: []string{"Base." + methodName(i%methods), typeName(i%types) + ".*"}})
	}
	return d
}
