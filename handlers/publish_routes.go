package handlers

import (
	"github.com/rolewright/rolewright/internal/decision/authzen"
	"github.com/rolewright/rolewright/internal/decision/publish"
)

const (
	publishedPath = "/designs/{id}/published/"
	decisionsPath = publishedPath + "authzen"
	healthPath    = "/healthz"
)

func init() {
	designRoutes(
		get("/publish", mayView, showPublishing).takes(comparing),
		post("/publish", mayPublish, publishRevision).takes(generating),
		post("/publish/verdict", mayApprove, withAccounts(approveOrReject)),
	)
	// These never load the design, so work in progress cannot reach or slow an enforcer.
	for _, format := range publish.Formats {
		machineRoutes(get(publishedPath+format.Target, mayFetch, serveBundle(format)))
	}
	for _, endpoint := range authzen.Endpoints {
		machineRoutes(post(decisionsPath+endpoint.Path, mayFetch, serveDecision(endpoint)))
	}
	machineRoutes(
		get(authzen.DiscoveryPath+decisionsPath, mayFetch, serveDiscovery),
		get("/metrics", mayMonitor, serveMetrics),
		get(healthPath, anyone, serveHealth).unidentified(),
	)
}
