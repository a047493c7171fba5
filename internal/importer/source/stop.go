package source

import (
	"context"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/internal/text/yamlfile"
)

// StopWith makes the import end when a context does. The importer must defer [stop.Catch].
func (r *Result) StopWith(ctx context.Context) { r.ctx = ctx }

// StopIfEnded does not return if the import's context has ended. Call it for each row,
// object or role. Reading a [Value] does so by itself.
func (r *Result) StopIfEnded() { stop.If(r.ctx) }

// ReadYAML is [yamlfile.Read], and does not return if the import's context ends.
func (r *Result) ReadYAML(data []byte) ([]*yaml.Node, error) {
	roots, err := yamlfile.ReadContext(r.ctx, data)
	r.StopIfEnded()
	return roots, err
}
