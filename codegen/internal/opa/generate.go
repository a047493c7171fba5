// Package opa generates a bundle for Open Policy Agent. The rules are the same
// for every design, whose names appear in data alone. A design with conditions has
// other rules, which are also the same for all, and a rule for each condition.
package opa

import (
	"archive/tar"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"fmt"
	"slices"
	"strings"
	"sync"
	"text/template"

	"github.com/rolewright/rolewright/codegen/internal/engine"
	"github.com/rolewright/rolewright/codegen/internal/ident"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/target"
)

//go:embed templates
var sources embed.FS

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{"span": engine.CodeSpan}).ParseFS(sources, "templates/*"))
})

// view is what the templates are given.
type view struct {
	Marker  string
	ID      string
	Root    string // the bundle's root, with slashes
	Package string // the same, with dots
	Input   string // an example
	// Conditions is set if the design has conditions or outside users.
	Conditions bool
}

// Generate returns a bundle as a folder with tests, and as an archive to serve.
func Generate(p *policy.Policy, o target.Options) ([]target.File, error) {
	v := view{Marker: target.Marker, ID: p.ID, Conditions: p.NeedsRequests()}
	v.Root = "rolewright/" + packageSegment(v.ID)
	v.Package = strings.ReplaceAll(v.Root, "/", ".")

	b, cases := builder{wants: p.Wants}, casesOf
	if v.Conditions {
		cases = casesWithConditions
	}
	bundle, casesPath := b.bundle(p, v, o.Serial), v.Root+"/cases/data.json"
	files := append(slices.Clip(bundle),
		b.archive(archivePath, bundle),
		b.rego(v.Root+"/authz/authz_test.rego", "authz_test.rego.tmpl", v),
		b.jsonIf(func() bool { return p.Wants(casesPath) }, casesPath, func() any { return cases(p) }),
	)
	v.Input = string(b.json("", exampleInput(engine.ExampleOf(p))).Data)
	readme, err := engine.Readme(p, v.Conditions, templates().Lookup("README.md.tmpl"), v)
	return append(files, readme), cmp.Or(b.err, err)
}

const archivePath, manifestPath = "bundle.tar.gz", ".manifest"

// bundle returns the files that OPA loads. Data and rules lie in sibling subtrees, since it refuses them in one.
func (b *builder) bundle(p *policy.Policy, v view, serial uint64) []target.File {
	rulesPath, dataPath := v.Root+"/authz/authz.rego", v.Root+"/design/data.json"
	var fixed, revised []target.File // only the second differ between revisions of a design
	// The manifest has the hash of all that is revised, and the archive holds it.
	whole := func() bool { return p.Wants(manifestPath) || p.Wants(archivePath) }
	data := func() any { return dataOf(p) }
	if v.Conditions {
		var d conditionalDesign
		ofNodes, ofUsers := newRules(), newRules()
		if whole() || slices.ContainsFunc([]string{dataPath, rulePath(v, "conditions"), rulePath(v, "role_conditions")}, p.Wants) {
			d, ofNodes, ofUsers = dataWithConditions(p)
		}
		data = func() any { return d }
		fixed = []target.File{b.rego(rulesPath, "authz_conditions.rego.tmpl", v), b.rego(v.Root+"/values/values.rego", "values.rego.tmpl", v)}
		revised = []target.File{ofNodes.file(v, "conditions"), ofUsers.file(v, "role_conditions")}
	} else {
		fixed = []target.File{b.rego(rulesPath, "authz.rego.tmpl", v)}
	}
	revised = append(revised, b.jsonIf(func() bool { return whole() || p.Wants(dataPath) }, dataPath, data))
	return slices.Concat([]target.File{b.json(manifestPath, manifestOf(v, serial, revised))}, fixed, revised)
}

var keywords = strings.Fields("as contains data default else every false if import in input not null package some true with")

// packageSegment turns a design's id into a part of a package's name.
func packageSegment(id string) string {
	name := strings.Trim(ident.Go.Sanitize(id, ident.Snake), "_")
	if name == "" || name[0] <= '9' || slices.Contains(keywords, name) {
		return strings.TrimSuffix("design_"+name, "_")
	}
	return name
}

// manifestOf claims the design's own root, so that the bundle loads beside others.
func manifestOf(v view, serial uint64, revised []target.File) any {
	hash := sha256.New()
	for _, f := range revised {
		hash.Write(f.Data)
	}
	sum := hash.Sum(nil)
	return map[string]any{
		"revision":     fmt.Sprintf("%d-%x", serial, sum[:8]),
		"roots":        []string{v.Root},
		"rego_version": 1,
		"metadata":     map[string]any{"design": v.ID, "serial": serial},
	}
}

// builder makes files, and keeps the first error.
type builder struct {
	wants func(path string) bool
	err   error
}

func (b *builder) check(err error) { b.err = cmp.Or(b.err, err) }

func (b *builder) json(path string, value any) target.File {
	data, err := engine.JSON(value)
	b.check(err)
	return target.File{Path: path, Data: data}
}

// jsonIf leaves the file empty unless it is wanted, before and after its value is made.
func (b *builder) jsonIf(wanted func() bool, path string, value func() any) target.File {
	if wanted() {
		if made := value(); wanted() {
			return b.json(path, made)
		}
	}
	return target.File{Path: path}
}

func (b *builder) rego(path, name string, v view) target.File {
	var text bytes.Buffer
	b.check(templates().ExecuteTemplate(&text, name, v))
	return target.File{Path: path, Data: text.Bytes()}
}

func (b *builder) archive(path string, files []target.File) target.File {
	if !b.wants(path) {
		return target.File{Path: path}
	}
	var packed bytes.Buffer
	compressor := gzip.NewWriter(&packed)
	archive := tar.NewWriter(compressor)
	for _, f := range files {
		b.check(archive.WriteHeader(&tar.Header{Name: f.Path, Mode: 0o644, Size: int64(len(f.Data))}))
		for piece := range slices.Chunk(f.Data, 1<<20) {
			if !b.wants(path) {
				return target.File{Path: path}
			}
			_, err := archive.Write(piece)
			b.check(err)
		}
	}
	b.check(archive.Close())
	b.check(compressor.Close())
	return target.File{Path: path, Data: packed.Bytes()}
}
