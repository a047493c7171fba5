package dataflow

import (
	"go/types"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// callEnt models a method of a builder that ent generated, such as UserQuery or
// UserUpdateOne. It reports false for any other method.
func (c *callSite) callEnt() (results []*value, isEnt bool) {
	builder := nameOf(gotypes.Pointee(c.staticType(c.on)))
	if builder == nil || !c.ent[builder.Pkg()] {
		return nil, false
	}
	for kind := range strings.FieldsSeq("Client Query Select GroupBy Create CreateBulk UpsertOne UpsertBulk Update UpdateOne Delete DeleteOne") {
		name, found := strings.CutSuffix(builder.Name(), kind)
		if entity, ok := builder.Pkg().Scope().Lookup(name).(*types.TypeName); found && ok && isStruct(entity.Type()) {
			return []*value{c.callBuilder(kind, entity)}, true
		}
	}
	return nil, false
}

// callBuilder returns what a method loads or, for one that goes on building, a handle with what it has been told.
func (c *callSite) callBuilder(kind string, entity *types.TypeName) *value {
	c.outward++
	c.steer(c.receiver)
	c.steer(c.arguments...)
	c.schema.addEntity(entity, database, nil)
	h := handle{family: database, model: c.unknown(entity.Type(), loaded)}
	if told := c.receiver.get().handle; told != nil && !startsAs(c.name, "Query") {
		h.columns, h.preloaded = told.columns, told.preloaded
	}
	verb, queries := strings.TrimSuffix(c.name, "X"), among(kind, "Client Query Select GroupBy")
	switch runs := among(verb, "Save Exec") || verb == "ID" && !queries; {
	case among(verb, "Select GroupBy"):
		h.columns = h.columns.join(c.joinAll(c.arguments).get().texts)
	case queries && startsAs(verb, "With"):
		h.preloaded = h.preloaded.join(texts(strings.TrimPrefix(c.name, "With")))
	case queries && among(verb, "Get All First Only"):
		return c.withEdges(c.loadInto(h.model, h), h.preloaded.names())
	case queries && among(verb, "String Strings Int Ints Float64 Float64s Bool Bools"):
		return c.labelled(c.readColumns(h))
	case queries && verb == "Scan":
		c.changeArgument(1, c.withLabels(c.argumentAt(1), c.readColumns(h)))
		return nil
	case queries && among(verb, "Count Exist IDs FirstID OnlyID"):
		return nil
	case startsAs(kind, "Update") && startsAs(verb, "Set Add Append Clear Remove"):
		c.writes = append(c.writes, c.columnsOf(h, h.model, []string{c.entField(entity)}))
	case runs:
		if !startsAs(kind, "Update") {
			c.writes = append(c.writes, c.columnsOf(h, h.model, nil))
		}
		if verb == "Save" && kind != "Update" {
			return h.model
		}
		return nil
	}
	return c.withHandle(nil, h)
}

// entField returns the field that a setter is named for. If there is none, it sets an edge.
func (c *callSite) entField(entity *types.TypeName) string {
	for prefix := range strings.FieldsSeq("SetNillable Set Add Append Clear") {
		if name, found := strings.CutPrefix(c.name, prefix); found && len(c.schema.fieldsNamed(entity, []string{name})) > 0 {
			return name
		}
	}
	return "Edges"
}

// withEdges returns an entity with the others that a query loads with it.
func (c *callSite) withEdges(entity *value, names []string) *value {
	return c.editRecords(entity, func(r *record) bool {
		for _, edges := range c.schema.fieldsIn(r.typ, []string{"Edges"}) {
			c.setNamedField(r, edges, c.editRecords(c.unknown(edges.Type(), decoded), func(all *record) bool {
				for _, edge := range c.schema.fieldsIn(all.typ, names) {
					c.setNamedField(all, edge, c.loadInto(c.zero(edge.Type()), handle{family: database}))
				}
				return true
			}))
		}
		return true
	})
}
