package handlers

import "net/http"

const apiPath = "/api/v1"

// Each of these is described in openapi.yaml.
func init() {
	design := apiPath + "/designs/{id}"
	machineRoutes(
		get(apiPath+"/openapi.json", mayBrowse, apiDescription),
		get(apiPath+"/designs", mayBrowse, apiListDesigns),
		post(apiPath+"/designs", mayCreate, apiCreateDesign).upload(),
		get(design, mayView, apiShowDesign),
		get(design+"/source", mayExport, apiSource).takes(searching),
		route{method: http.MethodPut, pattern: design + "/source", action: mayEdit, handle: apiPush}.upload().loaded(),
		get(design+"/revisions", mayView, apiRevisions),
		get(design+"/findings", mayView, apiFindings).takes(comparing).loaded(),
		get(design+"/diff", mayView, apiDiff).takes(comparing).loaded(),
		get(design+"/export", mayExport, apiExport).takes(generating).loaded(),
		get(design+"/publications", mayView, apiPublications).loaded(),
		post(design+"/publications", mayPublish, apiPublish).takes(generating).loaded(),
	)
}
