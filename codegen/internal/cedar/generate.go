// Package cedar generates Cedar policies, with their schema and entities. The
// design's names appear only in entity ids, annotations and quoted keys, which may be any string.
package cedar

import (
	"embed"
	"fmt"
	"strings"
	"sync"
	"text/template"

	"github.com/rolewright/rolewright/codegen/internal/engine"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/target"
	"github.com/rolewright/rolewright/model"
)

//go:embed templates
var sources embed.FS

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"quote": quote, "actions": actions, "span": engine.CodeSpan, "marker": func() string { return target.Marker }, "declarations": values.declarations,
	}).ParseFS(sources, "templates/*"))
})

const schemaPath, valuesPath = "schema.cedarschema", "values.json"

// export is the files that Cedar reads. The README states the exact sizes of the policies
// and the entities if they exceed a quota, so those two are made even if they are not wanted.
type export struct {
	*policy.Policy
	conditions                 *writer // nil if the design has none
	policies, schema, entities []byte
}

func newExport(p *policy.Policy) (e *export, err error) {
	e = &export{Policy: p}
	policies, schema, data := "policies.cedar.tmpl", "schema.cedarschema.tmpl", any(p)
	if p.NeedsRequests() {
		e.conditions = newWriter(p)
		policies, schema, data = "conditions.cedar.tmpl", "conditions.cedarschema.tmpl", e.conditions
	}
	if e.policies, err = p.Execute(templates(), policies, data); err != nil {
		return nil, fmt.Errorf("write the policies: %w", err)
	}
	if p.Wants(schemaPath) {
		if e.schema, err = p.Execute(templates(), schema, data); err != nil {
			return nil, fmt.Errorf("write the schema: %w", err)
		}
	}
	e.entities, err = entitiesOf(p, e.conditions)
	return e, err
}

// actions writes the action of a policy's scope. It is most of the policies' text, which a template would be slow to write.
func actions(operations []*model.Operation) string {
	var b strings.Builder
	b.WriteString("  action in [")
	for i, op := range operations {
		if i > 0 {
			b.WriteByte(',')
		}
		b.WriteString("\n    Action::")
		b.WriteString(quote(op.Name))
	}
	b.WriteString("\n  ],")
	return b.String()
}

// Generate returns the policies, the schema, the entities and a README. With conditions,
// it adds the table of the values that each action's context may have. The notes say, in a
// sentence each, which quotas of Amazon Verified Permissions the files exceed.
func Generate(p *policy.Policy) (files []target.File, notes []string, err error) {
	e, err := newExport(p)
	if err != nil {
		return nil, nil, err
	}
	inWords, inMarkdown := e.overQuota(func(text string) string { return text }), []string(nil)
	if len(inWords) > 0 && p.Wants("README.md") {
		inMarkdown = e.overQuota(engine.CodeSpan)
	}
	files, err = e.files(inMarkdown)
	return files, inWords, err
}

func (e *export) files(overQuota []string) ([]target.File, error) {
	p, decides := e.Policy, e.conditions != nil
	readme, err := engine.Readme(p, decides, templates().Lookup("README.md.tmpl"), map[string]any{
		"ID": p.ID, "Example": engine.ExampleOf(p), "Conditions": decides, "OutsideUsers": p.Design.OutsideUsers,
	})
	if err != nil {
		return nil, err
	}
	readme.Data = append(readme.Data, quotaSection(overQuota)...)
	files := []target.File{
		readme, {Path: "entities.json", Data: e.entities}, {Path: "policies.cedar", Data: e.policies}, {Path: schemaPath, Data: e.schema},
	}
	if !decides {
		return files, nil
	}
	table := target.File{Path: valuesPath}
	if p.Wants(valuesPath) {
		table.Data, err = e.conditions.valueTable()
	}
	return append(files, table), err
}

// quote writes a Cedar string. Cedar refuses some of the escapes of Go and of JSON.
func quote(text string) string {
	return engine.Quote(text, func(c rune) string { return fmt.Sprintf(`\u{%x}`, c) })
}
