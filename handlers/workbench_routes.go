package handlers

func init() {
	designRoutes(
		get("/diagram", mayView, showDiagram).takes(searching),
		get("/diagram.svg", mayExport, downloadDiagram).takes(searching),
		get("/matrix", mayView, showMatrix),
		post("/matrix", mayEdit, editMatrix),
		get("/profile", mayView, showProfile),
		get("/compare", mayView, compareRoles).takes(searching),
		post("/criteria", mayEdit, declareCriterion),
		get("/history", mayView, listRevisions),
		get("/history/changes", mayView, showChanges).takes(comparing),
		get("/history/changes.csv", mayExport, downloadChanges).takes(comparing),
		get("/history/restore", mayEdit, confirmRestore).takes(comparing),
		post("/history/restore", mayEdit, restoreRevision),
		get("/reuse", mayEdit, chooseReuse).takes(comparing),
		post("/reuse", mayEdit, copyTypes),
		get("/reports", mayView, asking(offerReports)).takes(searching),
		get("/reports/download", mayExport, downloadReport).takes(generating),
	)
	globalRoutes(get("/designs/{id}/history/download", mayExport, downloadRevision).takes(searching))
	machineRoutes(get("/schema.json", anyone, sendSchema))
}
