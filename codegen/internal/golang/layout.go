package golang

import (
	"slices"

	"github.com/rolewright/rolewright/codegen/internal/bundle"
	"github.com/rolewright/rolewright/codegen/internal/endpoints"
	"github.com/rolewright/rolewright/codegen/internal/target"
)

// layOut adds all the files of the export. Its receiver holds the whole design.
func (p *component) layOut() {
	p.out.add(bundle.Attributes)
	p.out.text("go.mod", "project/mod", p)
	if p.Persist {
		p.out.text("go.sum", "project/sum", p)
	}
	p.out.endpoints = endpoints.Enforced(p.policy, p.Options)
	if p.out.copyRuntime(".", "cond"); p.out.endpoints || p.GuardOnly {
		p.out.copyRuntime("middleware")
	}
	if p.out.endpoints {
		local := map[string]string{"middleware": "enforce/middleware"}
		p.out.render(job{path: "endpoints/endpoints.go", template: "security/endpoints", data: endpoints.Table(p.policy), local: local})
	}
	if p.UsesHook() {
		p.indexRolesByMethod()
	}
	if p.GuardOnly {
		p.addGuardAlone()
		return
	}
	p.addObjects()
	p.addWire()
	p.addConditions()
	components := p.addArchitecture()
	for i, t := range p.Tools {
		components[i].code("cmd/"+t.Dir+"/main.go", "cmd/tool", struct {
			*component
			Tool *tool
		}{components[i], t})
	}
	data := components[0].demo(p.Tools[0])
	components[0].code("cmd/demo/main.go", "cmd/demo", data)
	p.out.text("README.md", "project/readme", data)
}

// addArchitecture places the application and the security layer. It returns the
// component that each tool works with.
func (p *component) addArchitecture() []*component {
	components := slices.Repeat([]*component{p}, len(p.Tools))
	switch p.Architecture {
	case target.LS1, target.LS2:
		p.addGuardedApplication()
		p.addRoles("app")
	case target.CP1:
		for i, t := range p.Tools {
			components[i] = p.componentFor(t, "app/"+t.Dir+"/")
			components[i].addGuardedApplication()
			components[i].addRoles("app")
		}
	case target.CP2:
		for i, t := range p.Tools {
			components[i] = p.componentFor(t, "cmd/"+t.Dir+"/")
			components[i].addSecurity()
		}
	case target.CP3:
		p.addGuardedApplication()
		p.code("cmd/server/main.go", "cmd/server", p)
	case target.CP4:
		p.addSecurity()
		p.code("cmd/gateway/main.go", "cmd/gateway", p)
	}
	if p.SeparateSecurity() {
		p.addDispatcher()
		p.code("cmd/application/main.go", "cmd/application", p)
	}
	if p.Remote() {
		p.addClient()
		p.addRoles("client")
	}
	return components
}

func (p *component) addGuardAlone() {
	p.addSecurity()
	p.out.copyRuntime("poll")
	p.code("security/operations.go", "security/names", p)
	data := p.demo(nil)
	p.code("cmd/demo/main.go", "cmd/demo", data)
	p.out.text("README.md", "project/guard", data)
}

func (p *component) addObjects() {
	const dir = "app/internal/objects/"
	names := []string{"object", "group", "memory"}
	if p.Persist {
		names = []string{"object", "group", "sqlite", "load", "save"}
	}
	if len(p.Relationships) > 0 {
		names = append(names, "relationships")
	}
	for _, name := range names {
		p.code(dir+name+".go", "objects/"+name, p)
	}
	for _, c := range p.Classes {
		class := job{path: dir + c.File + ".go", template: "objects/class", data: c}
		if len(c.Bodies()) > 0 {
			class.uses = []string{"fmt"} // in the default bodies
			p.out.render(job{path: dir + c.File + "_bodies.go", template: "objects/bodies", data: c, user: true})
		}
		p.out.render(class)
	}
}

func (p *component) addWire() {
	p.code("shell/shell.go", "cmd/shell", p)
	p.code("wire/message.go", "wire/message", p)
	if !p.Remote() {
		return
	}
	for _, name := range []string{"client", "server", "tokens"} {
		p.code("wire/"+name+".go", "wire/"+name, p)
	}
	if p.Authenticated() && p.usesGuard() {
		p.out.copyRuntime("poll")
	}
}

func (p *component) addGuardedApplication() {
	p.addSecurity()
	p.addDispatcher()
	dir := p.Prefix + "app/"
	p.code(dir+"app.go", "app/app", p)
	if p.Persist {
		p.code(dir+"store.go", "app/store", p)
	}
	if len(p.Relationships) > 0 {
		p.code(dir+"relationships.go", "app/relationships", p)
	}
	for _, c := range p.Classes {
		p.code(dir+c.File+".go", "app/class", struct {
			*component
			Class *class
		}{p, c})
	}
	if p.Mechanism == target.URSA {
		roles := p.rolesByClass()
		for _, c := range p.Classes {
			if p.policy.Err() != nil {
				return
			}
			p.code(dir+c.File+"_views.go", "app/views", p.views(c, roles[c]))
		}
	}
}

func (p *component) addDispatcher() {
	p.code(p.Prefix+"app/dispatcher.go", "app/dispatcher", p)
	p.code(p.Prefix+"app/dispatcher_visit.go", "app/dispatcher_visit", p)
	p.code(p.Prefix+"app/operations.go", "app/operations", p)
}

func (p *component) addClient() {
	p.code("client/client.go", "client/client", p)
	for _, c := range p.Classes {
		p.code("client/"+c.File+".go", "client/class", c)
	}
}

// code adds a Go file, whose imports of app and security are the component's own.
func (p *component) code(path, template string, data any) {
	local := map[string]string{"app": p.Prefix + "app", "security": p.Prefix + "security"}
	if p.SeparateSecurity() {
		local["app"] = "app" // only the security layer is split
	}
	p.out.render(job{path: path, template: template, data: data, local: local})
}
