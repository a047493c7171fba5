package handlers

import (
	"net/http"
	"net/url"

	"github.com/a-h/templ"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

// partKind describes one kind of part of a design, which has a form to add and
// edit it, and a page to delete it.
type partKind struct {
	key, noun string     // the key of its list in the file format, which is also its address
	section   string     // of the navigation, if not its key
	inType    bool       // its list belongs to the type that the parameter "in" names
	path      model.Path // of its list, if not its key
	unnamed   bool
	then      string // the noun of the kind that is designed next
	fixed     bool   // it is not added through a form of its own

	fields   []string   // the keys that its form edits; it keeps all others
	defaults url.Values // what the form shows for fields that are empty
	// A form with alternatives has the radio buttons "of". which says how to set
	// them for a part, and narrow clears the fields of the other alternatives.
	which  func(part any) string
	narrow func(part any, of string)

	list func(web.Frame, *analysis.Result) templ.Component
	form func(web.Frame, web.Draft) templ.Component
}

var partKinds = []*partKind{
	{key: "types", noun: "type", then: "role", fields: []string{"description", "extends", "stored"}, list: web.TypeList, form: web.TypeForm},
	{key: "attributes", noun: "attribute", section: "types", inType: true, fields: []string{"description", "type", "sensitive"}, form: web.AttributeForm},
	{
		key: "methods", noun: "method", section: "types", inType: true, form: web.MethodForm,
		fields: []string{"description", "private", "params", "returns", "reads", "writes", "calls"},
	},
	{key: "relationships", noun: "relationship", fields: []string{"description", "ends"}, list: web.RelationshipList, form: web.RelationshipForm},
	{
		key: "roles", noun: "role", then: "user", list: web.RoleList, form: web.RoleForm, defaults: url.Values{"kind": {"role"}},
		fields: []string{"description", "kind", "public", "parents", "assigned", "prohibited", "needs", "conditional", "equivalent_to", "subsumes", "superior_to", "inferior_to"},
	},
	{
		key: "users", noun: "user", list: web.UserList, form: web.UserForm,
		fields: []string{"description", "roles", "prohibited", "public", "activation", "attributes", "conditional"},
	},
	{
		key: "exclusions", noun: "exclusion", list: web.ExclusionList, form: web.ExclusionForm,
		fields: []string{"description", "roles", "methods", "at_most", "when"}, defaults: url.Values{"at_most": {"1"}, "when": {"held"}},
		which: func(part any) string { return web.ExclusionOf(part.(*model.Exclusion)) }, narrow: narrowExclusion,
	},
	{
		key: "expect", noun: "expectation", unnamed: true, list: web.ExpectationList, form: web.ExpectationForm,
		fields: []string{"description", "role", "user", "only", "can", "cannot", "if"},
		which:  func(part any) string { return web.ExpectationOf(part.(*model.Expectation)) }, narrow: narrowExpectation,
	},
	{key: "tools", noun: "tool", fields: []string{"description", "uses"}, list: web.ToolList, form: web.ToolForm},
	{key: "accepted", noun: "acceptance", section: "findings", unnamed: true, fixed: true, fields: []string{"reason"}, form: web.AcceptanceForm},
	endpointKind, guardKind, fileRoleKind, subjectKind, scenarioKind,
}

func init() {
	for _, k := range partKinds {
		path := "/" + k.key
		designRoutes(
			get(path+"/edit", mayView, k.show), post(path+"/edit", mayEdit, k.submit),
			get(path+"/delete", mayEdit, k.confirmDelete).takes(generating), post(path+"/delete", mayEdit, k.delete).takes(generating),
		)
		if !k.fixed {
			designRoutes(get(path+"/new", mayEdit, k.show), post(path+"/new", mayEdit, k.submit))
		}
		if k.list != nil {
			designRoutes(get(path, mayView, func(c *call) error { return c.render(http.StatusOK, k.list(c.frame(), c.rev.Result)) }))
		}
	}
}

func narrowExclusion(part any, of string) {
	if e := part.(*model.Exclusion); of == "methods" {
		e.Roles = nil
	} else {
		e.Methods = nil
	}
}

func narrowExpectation(part any, of string) {
	switch e := part.(*model.Expectation); of {
	case "only":
		e.Role, e.User, e.Cannot, e.Only = "", "", nil, append([]string{}, e.Only...)
	case "user":
		e.Role, e.Only = "", nil
	default:
		e.User, e.Only = "", nil
	}
}
