package handlers

import (
	"fmt"
	"net/http"
	"net/url"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/report"
	"github.com/rolewright/rolewright/internal/text/nearest"
	"github.com/rolewright/rolewright/internal/ui/endpoints"
	"github.com/rolewright/rolewright/internal/ui/formdata"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

var (
	endpointKind = &partKind{
		key: "endpoints", noun: "endpoint", form: web.EndpointForm,
		fields: []string{"description", "handler", "public", "objects", "reads", "writes", "returns"},
	}
	guardKind = &partKind{
		key: "guards", noun: "guard meaning", list: web.GuardList, form: web.GuardMeaningForm,
		fields: []string{"description", "admits", "roles", "arguments"}, defaults: url.Values{"admits": {"roles"}, "arguments": {"none"}},
	}
)

func init() {
	designRoutes(
		get("/endpoints", mayView, listEndpoints),
		get("/endpoints.csv", mayExport, downloadEndpoints).takes(searching),
		get("/endpoints/show", mayView, showEndpoint),
	)
}

func listEndpoints(c *call) (err error) {
	v := web.EndpointsView{Result: c.rev.Result, Filter: endpoints.ParseFilter(c.r.Form)}
	v.Matching, err = v.Filter.Apply(c.rev.Result)
	status, fault := questionFault(err)
	v.Fault = fault
	return c.render(status, web.EndpointList(c.frame(), v))
}

func downloadEndpoints(c *call) error {
	matching, err := endpoints.ParseFilter(c.r.Form).Apply(c.rev.Result)
	if err != nil {
		return notFound("%s", sentence(err.Error()))
	}
	return c.sendReport("endpoints", report.CSV, report.Endpoints{Result: c.rev.Result, Shown: append([]*analysis.Endpoint{}, matching...)})
}

func showEndpoint(c *call) error {
	name := c.value("name")
	e := c.rev.Endpoint(name)
	if e == nil {
		return notFound("%s", sentence(fmt.Sprintf("unknown endpoint %.200q%s", name, nearest.Hint(name, model.Names(c.rev.Design.Endpoints)))))
	}
	return c.render(http.StatusOK, web.EndpointPage(c.frame(), c.rev.Result, e))
}

// decodeEndpoint sets an endpoint's guards, and reports a new name that is no route at its field.
func decodeEndpoint(form url.Values, e *model.Endpoint) (problems model.Problems) {
	e.Guards, problems = formdata.DecodeGuards(form, e.Guards)
	if _, err := model.ParseRoute(e.Name); err != nil {
		problems = append(problems, model.Problem{Path: model.Path{"name"}, Message: err.Error()})
	}
	return problems
}
