package java

import (
	"bytes"
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
)

// application is one program of the tree that can be deployed. Its URL rules, context
// path and switches hold for its own routes alone.
type application struct {
	name     string
	main     *class            // nil unless it has an application class
	modules  []*project.Module // its own first
	scanned  []string          // the packages in which it looks for beans; nil for all
	settings *project.Settings
	classes  []*class
	members  map[*class]bool
	security methodSecurity
}

// has reports whether a class is part of the application.
func (app *application) has(k *class) bool { return app.members[k] }

func (app *application) scans(k *class) bool { return app.scanned == nil || k.isIn(app.scanned...) }

func (app *application) uses(artifacts ...string) bool {
	return slices.ContainsFunc(app.modules, func(m *project.Module) bool { return slices.ContainsFunc(artifacts, m.Uses) })
}

// files returns the application's packaged files that have one of some extensions and hold a text.
func (app *application) files(extensions, text string) (files []source.File) {
	for _, m := range app.modules {
		files = append(files, holding(m.Packaged(), extensions, text)...)
	}
	return files
}

func holding(files []source.File, extensions, text string) []source.File {
	return those(files, func(f source.File) bool {
		return isAmong(path.Ext(f.Name), extensions) && bytes.Contains(f.Data, []byte(text))
	})
}

// isWhole reports whether the tree surely has all the code that configures the application.
func (app *application) isWhole() bool {
	return app.main != nil && !slices.ContainsFunc(app.modules, func(m *project.Module) bool { return m.LacksSiblings })
}

// contextPath returns what comes before every path of the application.
func (app *application) contextPath() string {
	return app.settings.Text("server.servlet.context-path", "server.context-path", "spring.webflux.base-path", "quarkus.http.root-path", "micronaut.server.context-path")
}

func (a *accessReader) moduleOf(k *class) *project.Module {
	return a.project.ModuleOf(a.files[k.File].Name)
}

// findApplications finds the applications, and decides which of them each class is part of.
func (a *accessReader) findApplications() {
	for _, k := range a.Types {
		if a.isApplicationClass(k) {
			a.apps = append(a.apps, &application{name: syntax.SimpleName(k.Name), main: k, modules: a.moduleOf(k).Closure()})
		}
	}
	for _, m := range a.project.Modules {
		isWar := slices.ContainsFunc(m.Packaged(), func(f source.File) bool { // since Servlet 3 it needs no web.xml
			return strings.HasSuffix(f.Name, "WEB-INF/web.xml") || strings.HasSuffix(f.Name, "WEB-INF/shiro.ini")
		})
		if (isWar || m.Uses("quarkus-arc") || m.Uses("micronaut-http-server-netty")) && !slices.ContainsFunc(a.apps, func(app *application) bool { return app.modules[0] == m }) {
			a.apps = append(a.apps, &application{name: m.Name, modules: m.Closure()})
		}
	}
	if a.apps == nil {
		a.apps = []*application{{modules: a.project.Modules}}
	}
	var sources []string
	for _, k := range a.Types {
		for _, name := range findAnnotation(k.Annotations, "PropertySource").texts("value") {
			sources = append(sources, name[strings.LastIndexAny(name, ":/")+1:])
		}
	}
	for _, app := range a.apps {
		app.settings, app.members = project.ReadSettings(app.modules, sources), map[*class]bool{}
		if app.main != nil {
			app.scanned = a.scannedBy(app)
		}
	}
	for _, k := range a.Types {
		a.assignClass(k)
	}
}

func (a *accessReader) isApplicationClass(k *class) bool {
	if k.IsAnnotation || k.IsAbstract {
		return false
	}
	hasMain := slices.ContainsFunc(k.methods, func(m *method) bool { return m.Name == "main" && m.IsStatic })
	return a.has(k.Annotations, "SpringBootApplication SpringCloudApplication") || hasMain && a.has(k.Annotations, "EnableAutoConfiguration SpringBootConfiguration")
}

func (a *accessReader) scannedBy(app *application) []string {
	packages := []string{app.main.packageName()}
	for _, an := range a.expand(app.main.Annotations) {
		if !isAmong(an.Name, "SpringBootApplication ComponentScan") {
			continue
		}
		for _, text := range an.texts("scanBasePackages", "basePackages", "value") {
			text, _ = app.settings.Resolve(text)
			for name := range strings.SplitSeq(text, ",") {
				name, _, _ = strings.Cut(strings.TrimSpace(name), ".*")
				packages = append(packages, name)
			}
		}
		for _, text := range an.texts("scanBasePackageClasses", "basePackageClasses") {
			if k := a.classNamed(app.main, strings.TrimSuffix(text, ".class")); k != nil {
				packages = append(packages, k.packageName())
			}
		}
	}
	return packages
}

// assignClass records the applications that have a class, and among them those that serve its routes.
func (a *accessReader) assignClass(k *class) {
	module := a.moduleOf(k)
	owns := func(app *application) bool { return app.modules[0] == module && app.scans(k) }
	isOwned := slices.ContainsFunc(a.apps, owns)
	having := those(a.apps, func(app *application) bool { return slices.Contains(app.modules, module) && (app.scans(k) || !isOwned) })
	if having == nil { // the build does not say, as of a plugin
		having = preferring(a.apps, func(app *application) bool { return app.scans(k) })
		having = []*application{slices.MaxFunc(having, func(x, y *application) int { return cmp.Compare(len(x.modules), len(y.modules)) })}
	}
	for _, app := range having {
		app.members[k], app.classes = true, append(app.classes, k)
	}
	scanning := preferring(having, func(app *application) bool { return app.scans(k) })
	// An application that another takes in whole is a way to run a part by itself.
	a.serving[k] = preferring(scanning, func(app *application) bool {
		return !slices.ContainsFunc(scanning, func(outer *application) bool { return slices.Contains(outer.modules[1:], app.modules[0]) })
	})
}
