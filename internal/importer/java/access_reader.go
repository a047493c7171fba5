package java

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// accessReader finds a program's routes and their guards, in its annotations, its configuring code and its files.
type accessReader struct {
	*builder
	named    map[string][]*class // by simple name
	beans    map[string]*class
	ids      map[*class]int
	declared map[*method]*syntax.Method

	openAPI      map[string][]project.Operation // read when first needed
	locatorSteps int
	missing      map[string]bool // the constants for which there is a gap

	project *project.Project
	apps    []*application
	serving map[*class][]*application // never empty
	own     map[string]*ownAnnotation // by simple name
}

func newAccessReader(b *builder, p *project.Project) *accessReader {
	a := &accessReader{builder: b, project: p, named: map[string][]*class{}, beans: map[string]*class{}, ids: map[*class]int{}, serving: map[*class][]*application{}}
	for id, k := range b.Types {
		name := syntax.SimpleName(k.Name)
		a.named[name], a.beans[strings.ToLower(name)], a.ids[k] = append(a.named[name], k), k, id
	}
	for _, k := range b.Types {
		if name := findAnnotation(k.Annotations, "Component Service Named Configuration").text("value"); name != "" {
			a.beans[strings.ToLower(name)] = k
		}
	}
	a.declared, a.missing = map[*method]*syntax.Method{}, map[string]bool{}
	for id, m := range b.program.Methods {
		a.declared[b.Methods[id]] = m
	}
	a.findApplications()
	a.findOwnAnnotations()
	for _, app := range a.apps {
		app.security = a.methodSecurityOf(app)
	}
	return a
}

// classNamed returns the class that a name means in the file of another, or nil.
func (a *accessReader) classNamed(in *class, name string) *class {
	name = strings.ReplaceAll(name, "$", ".")
	candidates := those(a.named[syntax.SimpleName(name)], func(k *class) bool { return strings.HasSuffix("."+k.Qualified, "."+name) })
	if in != nil {
		candidates = preferring(candidates, func(k *class) bool { return k.File == in.File || slices.Contains(in.Imports, k.Qualified) })
		candidates = preferring(candidates, func(k *class) bool { return k.packageName() == in.packageName() })
	}
	if candidates == nil {
		return nil
	}
	return candidates[0]
}

// beanOrType returns the class that an expression names as "@bean" or as "T(type)", or nil.
func (a *accessReader) beanOrType(bean, typeName string) *class {
	return cmp.Or(a.beans[strings.ToLower(bean)], a.classNamed(nil, typeName))
}

func (a *accessReader) syntaxOf(k *class) *syntax.Class { return a.program.Classes[a.ids[k]] }
