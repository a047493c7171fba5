package dataflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/code/sqltext"
	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
	"github.com/rolewright/rolewright/internal/text/words"
)

// load fills an argument from the database.
func (c *callSite) load(at int, h handle) {
	c.changeArgument(at, c.loadInto(c.arguments[at], h))
	c.loads[c.syntax.Lparen] = true
}

// loadModel fills the record that an earlier call of the chain has named.
func (c *callSite) loadModel(h handle) {
	rows := c.loadInto(h.model, h)
	for call, _ := c.on.(*ast.CallExpr); call != nil; {
		selector, _ := call.Fun.(*ast.SelectorExpr)
		if selector == nil {
			return
		} else if selector.Sel.Name == "Model" && len(call.Args) > 0 {
			c.change(call.Args[0], rows, true)
		}
		call, _ = selector.X.(*ast.CallExpr)
	}
}

// isContext reports whether an argument is a context.
func (c *callSite) isContext(i int) bool {
	if i >= len(c.syntax.Args) {
		return false
	}
	t, name := c.staticType(c.syntax.Args[i]), lastName(c.syntax.Args[i])
	if call, ok := c.syntax.Args[i].(*ast.CallExpr); ok {
		name = lastName(call.Fun)
	}
	return nameOf(t) != nil && nameOf(t).Name() == "Context" || !gotypes.IsKnown(t) && name != nil && among(name.Name, "ctx c Context UserContext")
}

// fillsPlainValue returns the argument that a query puts its results into and that is no struct, or -1.
func (c *callSite) fillsPlainValue(h handle) int {
	if h.text == "" && h.model == nil && h.table == "" {
		return -1
	}
	return slices.IndexFunc(c.syntax.Args, func(e ast.Expr) bool {
		address, _ := e.(*ast.UnaryExpr)
		return address != nil && address.Op == token.AND || c.name == "MapScan"
	})
}

// loadPlainValue fills a string, a map or the like with all the results of a query.
func (c *callSite) loadPlainValue(at int, h handle) {
	var results *labelSet
	for _, s := range c.schema.statements(h.text) {
		for _, result := range s.Selected {
			results = c.union(results, c.columnSet(result.From))
		}
	}
	if h.text == "" {
		if startsAs(c.name, "Values") {
			h.columns = c.joinAll(c.arguments[at+1:]).get().texts
		}
		if strings.Contains(strings.ToLower(string(h.columns)), "count(") {
			return
		}
		results = c.readColumns(h)
	}
	c.changeArgument(at, c.labelled(results))
	c.loads[c.syntax.Lparen] = true
}

// relate loads the records that a field of another refers to, or returns a handle for changing which they are.
func (c *callSite) relate(h handle, at int) handle {
	h = handle{family: h.family, verb: "related"}
	c.changeArgument(at, c.editRecords(c.arguments[at], func(r *record) bool {
		for _, field := range c.schema.fieldsIn(r.typ, c.argumentAt(at+1).get().texts.names()) {
			if related := nameOf(c.structIn(field.Type())); c.name == "LoadRelated" {
				c.setNamedField(r, field, c.loadInto(c.zero(field.Type()), h))
			} else if related != nil && r.owner() != nil {
				h.table = texts(strings.Join(words.OfName(r.owner().Name()+" "+related.Name()), "_") + "s") // as beego names the table between them
			}
		}
		return true
	}))
	return h
}

// setNamedField sets a field in a copy of a record, as loading it does.
func (c *callSite) setNamedField(r *record, field *types.Var, v *value) {
	if m := c.lookUp(r.typ, field.Pkg(), field.Name()); len(m.path) > 0 {
		c.setField(r, m, v, false)
	}
}

// loadInto returns records of the types in a value, as a query loads them.
func (c *callSite) loadInto(v *value, h handle) (all *value) {
	for _, r := range v.structs() {
		one := c.unknown(r.typ, loaded)
		switch models := h.model.structs(); {
		case h.text != "":
			one = c.loadRow(r.typ, h)
		case len(models) > 0 && nameOf(models[0].typ) != nameOf(r.typ):
			one = c.copyFields(c.unknown(r.typ, decoded), c.unknown(models[0].typ, loaded))
		case nameOf(r.typ) != nil:
			c.declareEntities(one, h)
			one = c.selectColumns(one, h)
		}
		all = c.join(all, one)
	}
	return all
}

// selectColumns records the loading of an entity, and leaves in it only what the query asks for.
func (c *callSite) selectColumns(entity *value, h handle) *value {
	name := nameOf(entity.records.typ)
	selected, omitted := c.schema.fieldsNamed(name, h.columns.names()), c.schema.fieldsNamed(name, h.omitted.names())
	if len(selected) == 0 || strings.Contains(string(h.columns), sqltext.All) {
		selected = nil
		c.reads = append(c.reads, c.columnsOf(h, entity, c.withoutOmitted(h, entity, nil)))
	}
	return c.editRecords(entity, func(r *record) bool {
		if selected != nil {
			r.origin = decoded
		}
		for _, field := range selected {
			own := c.only(label{Attribute: Attribute{Type: name, Field: field}})
			c.reads = append(c.reads, own)
			c.setNamedField(r, field, c.labelled(own))
		}
		for _, field := range omitted {
			c.setNamedField(r, field, nil)
		}
		for _, field := range c.schema.fieldsNamed(name, h.preloaded.names()) {
			if related := nameOf(c.structIn(field.Type())); related != nil {
				c.reads = append(c.reads, c.only(label{Attribute: Attribute{Type: related}}))
				c.setNamedField(r, field, c.unknown(field.Type(), loaded))
			}
		}
		return true
	})
}
