package handlers

import (
	"net/http"

	"github.com/rolewright/rolewright/internal/layers"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

// The layered parts that have names, and so are added, renamed and deleted like all others.
var (
	fileRoleKind = &partKind{
		key: "layers/file-roles", noun: "file role", section: "layers/files", path: model.Path{"system", "roles"},
		fields: []string{"description", "parents", "read", "write", "execute"}, form: web.FileRoleForm,
	}
	subjectKind = &partKind{
		key: "layers/subjects", noun: "subject", section: "layers/files", path: model.Path{"system", "subjects"},
		fields: []string{"description", "roles"}, form: web.SubjectForm,
	}
	scenarioKind = &partKind{key: "scenarios", noun: "scenario", section: "layers/scenarios", fields: []string{"description"}, form: web.ScenarioForm}
)

func init() {
	designRoutes(
		get("/layers", mayView, func(c *call) error { return c.render(http.StatusOK, web.LayerRelationships(c.frame(), c.rev.Result)) }),
		get("/layers/scenarios", mayView, func(c *call) error { return c.render(http.StatusOK, web.LayerScenarios(c.frame(), c.rev.Result)) }),
		get("/layers/bodies", mayView, showBodies),
		get("/layers/files", mayView, showFiles),
		get("/simulator", mayView, showSimulator).takes(searching),
		get("/simulator/start", mayView, startSimulator).takes(searching),
		post("/simulator", mayEdit, saveRun),
	)
	for path, open := range map[string]layerOpener{"relationship": openPermits, "labels": openLabels, "body": openBody, "steps": openSteps} {
		designRoutes(get("/layers/"+path, mayView, open.show).takes(comparing), post("/layers/"+path, mayEdit, open.submit))
	}
}

// showBodies lists the bodies or, given a method, leads to its form.
func showBodies(c *call) error {
	var err error
	if text := c.value("method"); text != "" {
		var id model.OperationID
		if id, err = c.rev.FindOperation(text); err == nil {
			return c.redirect(c.bodyURL(&c.rev.Operations[id]))
		}
	}
	status, fault := questionFault(err)
	return c.render(status, web.LayerBodies(c.frame(), c.rev.Result, fault))
}

func (c *call) bodyURL(op *model.Operation) string {
	return web.Address(c.url("/layers/body"), "type", c.rev.Types[op.Declarer].Name, "method", op.Method.Name)
}

func showFiles(c *call) (err error) {
	var access *layers.FileAccess
	if file := c.value("file"); file != "" {
		access, err = layers.WhoOpens(c.rev.Design, file)
	}
	status, fault := questionFault(err)
	return c.render(status, web.LayerFiles(c.frame(), access, fault))
}
