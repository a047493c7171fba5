// Package publish makes the files that enforcers fetch from the server.
package publish

import (
	"context"
	"crypto/ed25519"
	"fmt"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/codegen"
)

// Format is one file of an export, which the server hands out by itself.
type Format struct {
	Target      string // of the export, and the last part of the file's URL
	File        string
	ContentType string
	signed      bool
}

// The formats.
var (
	Native = Format{"bundle", "policy.bundle", "application/octet-stream", true}
	OPA    = Format{"opa", "bundle.tar.gz", "application/gzip", false}
)

// Formats lists those that are made for each publication.
var Formats = []Format{Native, OPA}

// Options are those of [codegen.Options] that bundles have.
type Options struct {
	Serial uint64
	Key    ed25519.PrivateKey // signs the formats that can be signed
	Force  bool
}

// Build makes the file. Its errors are those of [codegen.ExportContext].
func (f Format) Build(ctx context.Context, r *analysis.Result, o Options) ([]byte, error) {
	options := codegen.Options{Target: f.Target, Serial: o.Serial, Force: o.Force}
	if f.signed {
		options.SigningKey = o.Key
	}
	files, err := codegen.ExportContext(ctx, r, options)
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		if file.Path == f.File {
			return file.Data, nil
		}
	}
	return nil, fmt.Errorf("the export for %s has no %s", f.Target, f.File)
}

// BuildAll makes every format, by target. It is all or nothing, so that no
// enforcer stays on an old policy while the others move on.
func BuildAll(ctx context.Context, r *analysis.Result, o Options) (map[string][]byte, error) {
	bundles := map[string][]byte{}
	for _, f := range Formats {
		data, err := f.Build(ctx, r, o)
		if err != nil {
			return nil, err
		}
		bundles[f.Target] = data
	}
	return bundles, nil
}
