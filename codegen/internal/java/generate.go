// Package java generates Java 17 code with any of the four mechanisms, or the
// guard alone.
package java

import (
	"cmp"
	"embed"
	"fmt"
	"maps"
	"regexp"
	"strings"

	"github.com/rolewright/rolewright/codegen/internal/endpoints"
	"github.com/rolewright/rolewright/codegen/internal/ident"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/program"
	"github.com/rolewright/rolewright/codegen/internal/target"
	"github.com/rolewright/rolewright/model"
)

//go:embed templates
var templates embed.FS

var dialect = program.Dialect{
	Language: ident.Java,
	Types: `Bodies Concurrent Demo DeniedException Enforcer Guard GuardedObject NoRole ObjectGroup ObjectState
		Probe Role Root Secured Session Urdh IllegalArgumentException IllegalStateException UnsupportedOperationException`,
	DerivedTypeNames: `%s_Bodies %s_Calls %s_Core %s_Guarded %s_State %s_View %s_Views`,
	Members:          `as core coreOf create group groups guarded link object of session unlink view`,
	Locals:           `core group object self session user`,
	RoleNames:        `NONE Concurrent Role Root Session Urdh`,
	ConditionTypes:   `ConditionValues`,
	Method:           ident.Verbatim,
	Param:            ident.Camel,
}

// Generate returns a Maven project.
func Generate(resolved *policy.Policy, o target.Options) ([]target.File, error) {
	var err error
	if o.Package, err = Package(resolved.Design, o); err != nil {
		return nil, err
	}
	if err := checkLimits(resolved, o); err != nil {
		return nil, err
	}
	p, err := program.New(resolved, o, dialect)
	if err != nil {
		return nil, err
	}
	own := functions(p)
	own["enforcesEndpoints"] = func() bool { return endpoints.Enforced(resolved, o) }
	maps.Copy(own, conditionFunctions(p, resolved))
	g := generator{p, p.Output(templates, own), strings.ReplaceAll(o.Package, ".", "/") + "/"}
	g.out.Add("pom.xml", "pom", p)
	g.addSecurity()
	if err := g.addConditions(resolved); err != nil {
		return nil, err
	}
	if endpoints.Enforced(resolved, o) {
		g.addEndpoints(endpoints.Table(resolved))
	}
	if o.GuardOnly {
		g.add("demo/Demo", "GuardDemo", findGuardDemo(resolved))
	} else {
		g.addClasses()
		g.add("demo/Demo", "Demo", p)
		g.out.Add("src/test/java/"+g.folder+"demo/Probe.java", "Probe", p)
	}
	return g.out.Files()
}

var packagePart = regexp.MustCompile(`^[a-z][a-z0-9]*(_[a-z0-9]+)*$`)

// Package returns the Java package of an export: the one asked for, or one made
// from the design's name.
func Package(d *model.Design, o target.Options) (string, error) {
	if o.Package == "" {
		return ident.Java.Sanitize(cmp.Or(d.Name, "app"), ident.Flat), nil
	}
	for i, part := range strings.Split(o.Package, ".") {
		keyword := ident.Java.Sanitize(part, ident.Verbatim) != part && (i == 0 || part != "java" && part != "javax")
		if !packagePart.MatchString(part) || keyword {
			return "", &target.Refusal{Option: "package", Reason: fmt.Sprintf(
				"%q is not a Java package: write lower-case names that are not keywords, with dots between, such as com.example.clinic", o.Package)}
		}
	}
	return o.Package, nil
}

type generator struct {
	*program.Program
	out    *program.Output
	folder string // of the package
}

func (g generator) path(class string) string { return "src/main/java/" + g.folder + class + ".java" }

func (g generator) add(class, template string, data any) { g.out.Add(g.path(class), template, data) }

func (g generator) addAll(folder string, classes ...string) {
	for _, class := range classes {
		g.add(folder+class, class, g.Program)
	}
}

func (g generator) addSecurity() {
	g.addAll("security/", "DeniedException", "Directory")
	if g.Is(target.GEA) {
		g.addAll("security/", "Bundle", "BundleException", "Enforcer", "Guard", "Policy")
		g.add("security/Session", "GuardSession", g.Program)
		return
	}
	g.addAll("security/", "Role", "Session")
	g.add("security/Users", "Users", splitUsers(g.Users))
	if !g.Is(target.UCLA) {
		return
	}
	g.addAll("urdh/", "Root", "Urdh")
	if g.Concurrent {
		g.addAll("urdh/", "Concurrent")
	}
	for _, role := range g.Roles {
		g.add("urdh/"+g.Ident(role), "Node", role)
	}
}

func (g generator) addClasses() {
	g.addAll("", "GuardedObject", "ObjectGroup", "ObjectState", "Secured")
	for _, c := range g.Classes {
		id := g.Ident(c)
		g.add(id, "Interface", c)
		g.add(id+"_Core", "Core", c)
		g.add(id+"_State", "State", c)
		g.add(id+"_Guarded", "Guarded", c)
		if g.Is(target.URSA) {
			g.add(id+"_Views", "Views", c)
		}
		if len(c.Bodies()) > 0 {
			g.out.AddUser(g.path(id+"_Bodies"), "Bodies", c)
		}
	}
	for _, r := range g.Relationships {
		g.add(g.Ident(r), "Relationship", r)
		g.add(g.Ident(r)+"_Core", "RelationshipCore", r)
	}
	for _, role := range g.Roles {
		g.add("roles/"+g.RoleUnit(role), "RoleInterfaces", role)
	}
}

// guardDemo is an operation, and a role that is allowed it if there is one.
type guardDemo struct{ Type, Method, Role string }

func findGuardDemo(p *policy.Policy) guardDemo {
	for _, role := range p.Roles {
		if allowed := p.Operations(role.Allowed); len(allowed) > 0 {
			return guardDemo{p.TypeOf(allowed[0]), allowed[0].Method.Name, role.Name}
		}
	}
	return guardDemo{"Document", "read", "Reader"}
}
