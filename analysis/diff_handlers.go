package analysis

import (
	"strings"

	"github.com/rolewright/rolewright/model"
)

// gainsOfHandler says if an endpoint is pointed at a method that its callers could not get to. One that
// the older design lacks is taken for the old handler renamed, and is judged by its data.
func (c *endpointComparison) gainsOfHandler(before, after *Endpoint) []string {
	was, now := before.Declared.Handler, after.Declared.Handler
	if was == now {
		return nil
	}
	// An importer may only now have found the handler. It numbers function literals, so a new one moves the names of those after it.
	if after.Declared.Source != "" && (was == "" || strings.Contains(was, "$") && strings.Contains(now, "$")) {
		return nil
	}
	op, existed := c.older.handlerNamed(now)
	wasAllowed := func(id model.NodeID) bool {
		former, known := c.older.Node(c.newer.Nodes[id].Name)
		return known && c.older.nodes[former].Allowed.Has(op)
	}
	if !existed || was != "" && c.older.Reach(SetOf(before.Handler)).Operations.Has(op) || !c.letsInOthers(after, wasAllowed) {
		return nil
	}
	if was != "" {
		now += " in place of " + was
	}
	return []string{"It now runs " + now + ", and asks for " + after.asks() + "."}
}

// handlerNamed finds the operation that has the name of another design's handler.
func (r *Result) handlerNamed(name string) (model.OperationID, bool) {
	ref := model.ParseReference(name)
	t, known := r.Type(ref.Type)
	if !known {
		return 0, false
	}
	return r.Operation(t, ref.Member)
}
