// Package ada generates Ada 95 code with any of the four mechanisms, and Ada 83
// code with bfa or gea.
//
// The editions share their templates. In Ada 95 the units are children of a
// package named after the design, and handles are tagged types. In Ada 83 the
// same units are library units, and handles are converted by functions alone.
package ada

import (
	"bytes"
	"embed"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/codegen/internal/ident"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/program"
	"github.com/rolewright/rolewright/codegen/internal/target"
)

//go:embed templates
var templates embed.FS

const units = `Core Demo Directories Enforcers Generic_Guard Objects Policies Probe Roles Sessions Sha256 Tables Texts Urdh `

var dialect = program.Dialect{
	Language: ident.Ada,
	Types: units + `As Create Design_Type Expect_Kind Free_Listing Group_End Group_Ends Group_Handle Group_List Group_Listing Group_Record
		Guard Instance Instance_Record Is_Null Its_Data Its_Kind Its_User Kind_Of Link Link_Error Links Narrow No_Instance No_Kind Null_Ref
		Object_Kind Same Secured Self Unlink View_Of Views Whole`,
	DerivedTypeNames: `%s_Attributes %s_Concurrent %s_Guarded %s_Instance %s_Kind %s_List %s_No_Role %s_Part %s_Ref %s_View From_%s To_%s`,
	Locals:           `Session`,
	RoleNames:        `Directories Roles`,
	OneNameSpace:     true,
	Method:           ident.Title,
	Param:            ident.Title,
}

// maxLine is the longest line that GNAT reads.
const maxLine = 32766

// Generate returns a library with a Makefile for GNAT.
func Generate(resolved *policy.Policy, o target.Options) ([]target.File, error) {
	p, err := program.New(resolved, o, dialect)
	if err != nil {
		return nil, err
	}
	g := &generator{formatter: formatter{p, rootOf(p)}}
	g.out = p.Output(templates, g.functions())
	g.out.Add("Makefile", "Makefile", p)
	g.out.Add("demo.adb", "Demo", p)
	g.out.Add("test/probe.adb", "Probe", p)
	if g.root != "" {
		g.out.Add("src/"+strings.ToLower(g.root)+".ads", "Root", p)
	}
	g.addSecurity()
	g.addClasses()
	files, err := g.out.Files()
	if err != nil {
		return nil, err
	}
	return files, checkLines(files)
}

// rootOf names the parent of all units. Ada 83 has no child units, and so no root.
func rootOf(p *program.Program) string {
	if p.Target == target.Ada83 {
		return ""
	}
	name := ident.Ada.Sanitize(p.Name, ident.Title)
	if len(name) == 1 { // GNAT keeps file names such as a-core.ads for its own library
		name += "_Design"
	}
	return ident.Ada.FileScope(strings.Fields(units)...).Unique(name, ident.Title)
}

func checkLines(files []target.File) error {
	for _, f := range files {
		for line := range bytes.Lines(f.Data) {
			if len(line) > maxLine && f.Path != "policy.bundle" {
				return target.Refuse("a name or description is too long for a line of Ada, at %.60q in %s; shorten it", bytes.TrimSpace(line), f.Path)
			}
		}
	}
	return nil
}

type generator struct {
	formatter
	out *program.Output
}

// file is where GNAT looks for a unit, without the extension.
func (g *generator) file(folder, unit string) string {
	return folder + "/" + strings.ToLower(strings.ReplaceAll(g.unit(unit), ".", "-"))
}

// addPackage adds a specification and a body, from the templates NAME.ads and NAME.adb.
func (g *generator) addPackage(folder, unit, template string, data any) {
	g.out.Add(g.file(folder, unit)+".ads", template+".ads", data)
	g.out.Add(g.file(folder, unit)+".adb", template+".adb", data)
}

func (g *generator) addPackages(names ...string) {
	for _, name := range names {
		g.addPackage("src", name, name, g.Program)
	}
}

func (g *generator) addSecurity() {
	const usersPerProcedure = 100 // so that each is quick to compile
	g.addPackages("Texts", "Tables", "Directories")
	if g.Is(target.GEA) {
		g.addPackages("Sha256", "Policies", "Enforcers", "Generic_Guard")
		g.out.Add(g.file("src", "Policies.Parse")+".adb", "Parse", g.Program)
		g.out.AddUser(g.file("bodies", "Policies.Is_Trusted")+".adb", "Is_Trusted", g.Program)
		g.addPackage("src", "Sessions", "GuardSessions", g.Program)
		return
	}
	g.addPackages("Sessions")
	g.out.Add(g.file("src", "Roles")+".ads", "Roles.ads", g.Program)
	g.out.Add(g.file("src", "Sessions.Fill")+".adb", "Fill", slices.Collect(slices.Chunk(g.Users, usersPerProcedure)))
	g.out.AddUser(g.file("bodies", "Sessions.On_Denial")+".adb", "On_Denial", g.Program)
	if g.Is(target.UCLA) {
		g.addPackages("Urdh")
	}
}

func (g *generator) addClasses() {
	g.addPackages("Core")
	g.out.Add(g.file("src", "Objects")+".ads", "Objects.ads", g.Program)
	if len(g.Classes)+len(g.Relationships) > 0 {
		g.out.Add(g.file("src", "Objects")+".adb", "Objects.adb", g.Program)
	}
	for _, c := range g.Classes {
		g.out.Add(g.file("src", "Core."+g.Ident(c))+".adb", "ClassCore", c)
		g.out.Add(g.file("src", "Objects."+g.Ident(c))+".adb", "Guarded", c)
		for _, m := range c.Bodies() {
			g.out.AddUser(g.file("bodies", "Core."+g.Body(m))+".adb", "Body", m)
		}
	}
	for _, role := range g.Roles {
		file := g.file("roles", g.RoleUnit(role))
		g.out.Add(file+".ads", "RoleInterfaces.ads", role)
		if role.HasInterfaces() {
			g.out.Add(file+".adb", "RoleInterfaces.adb", role)
		}
	}
}
