package java

import (
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/java/setup"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/model"
)

// hierarchyOf reads the role hierarchy, as text or from its builder.
func (a *accessReader) hierarchyOf(app *application) (steps []inclusion) {
	addText := func(text string, at model.Position) {
		words := strings.Fields(strings.ReplaceAll(text, ">", " > "))
		for i := 1; i+1 < len(words); i++ {
			if words[i] == ">" {
				steps = append(steps, inclusion{authorityNamed(words[i-1]), authorityNamed(words[i+1]), at})
			}
		}
	}
	a.eachMethod(app, func(k *class, m *syntax.Method) {
		if !m.Returns.Is("RoleHierarchy", "RoleHierarchyImpl") || m.Body() == nil || m.Annotations.Find("Bean") == nil && strings.HasPrefix(m.Name, "get") {
			return
		}
		before, at := len(steps), a.at(m.Class.File, m.Line)
		for _, call := range a.follow(app, k, m).Calls {
			texts, _ := call.Texts()
			if call.Is(setup.Call, "setHierarchy", "fromHierarchy") {
				addText(strings.Join(texts, "\n"), a.whereIs(call, at))
			} else if call.Name == "implies" && call.Receiver.Item(0).Is(setup.Text) {
				for _, lower := range texts {
					as := expression{prefix: app.security.prefix}.roleNamed
					steps = append(steps, inclusion{as(call.Receiver.Item(0).Name), as(lower), a.whereIs(call, at)})
				}
			}
		}
		if len(steps) == before {
			a.result.Gapf(at, "this role hierarchy is not in the source or its settings, so roles may allow more than the design shows")
		}
	})
	for _, f := range app.files(".xml", "RoleHierarchyImpl") {
		for _, e := range those(project.ParseXML(f).All("property"), func(e *project.Element) bool { return e.Value("name") == "hierarchy" }) {
			addText(e.Value("value"), e.At)
		}
	}
	return steps
}
