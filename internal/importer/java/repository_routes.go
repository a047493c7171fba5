package java

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// repositoryRoutes returns what Spring Data REST exports.
func (a *accessReader) repositoryRoutes(app *application) (routes []*route) {
	all := app.uses("spring-boot-starter-data-rest") && !strings.EqualFold(app.settings.Text("spring.data.rest.detection-strategy"), "annotated")
	for _, k := range app.classes {
		resource, entity := a.find(k.Annotations, "RepositoryRestResource RestResource"), a.entityOf(k)
		if !k.IsInterface || entity == "" || resource == nil && !all || resource.text("exported") == "false" || findAnnotation(k.Annotations, "NoRepositoryBean") != nil {
			continue
		}
		base := joinPaths(app.settings.Text("spring.data.rest.base-path"), plural(entity))
		if resource.text("path") != "" {
			base = joinPaths(app.settings.Text("spring.data.rest.base-path"), resource.text("path"))
		}
		routes = append(routes, a.routesOfRepository(app, k, base)...)
	}
	return routes
}

var repositoryOperations = []struct{ method, path, name string }{
	{"GET", "", "findAll"}, {"POST", "", "save"}, {"GET", "{id}", "findById"}, {"PUT", "{id}", "save"}, {"PATCH", "{id}", "save"}, {"DELETE", "{id}", "deleteById"},
}

func (a *accessReader) routesOfRepository(app *application, k *class, base string) (routes []*route) {
	declared := map[string]operation{}
	add := func(verb, path string, op operation) {
		if op.implementation != nil {
			if findAnnotation(op.implementation.Annotations, "RestResource").text("exported") != "false" {
				routes = append(routes, a.newRoute(app, verb, a.dispatcherPath(app), path, op, a.at(op.implementation.class.File, op.implementation.Line)))
			}
			return
		}
		r := a.newRoute(app, verb, a.dispatcherPath(app), path, operation{on: k}, a.at(k.File, k.Line))
		r.guards = a.guardsOn(app, operation{on: k, implementation: &method{class: k, IsPublic: true}}, true)
		routes = append(routes, r)
	}
	for _, op := range a.operations(k) {
		switch m := op.implementation; {
		case m.IsAssumed || !m.IsAbstract:
		case isAmong(m.Name, "findAll save findById deleteById"):
			declared[m.Name] = op
		case findAnnotation(m.Annotations, "Override") == nil && !isAmong(m.Name, "delete deleteAll saveAll count existsById findAllById"):
			name := findAnnotation(m.Annotations, "RestResource").text("path")
			if name == "" {
				name = m.Name
			}
			add("GET", joinPaths(base, "search", name), op)
		}
	}
	for _, o := range repositoryOperations {
		if op, has := declared[o.name]; has || a.inheritsCrud(k) {
			add(o.method, joinPaths(base, o.path), op)
		}
	}
	return routes
}

func (a *accessReader) inheritsCrud(k *class) bool {
	return k.lists("CrudRepository ListCrudRepository JpaRepository MongoRepository PagingAndSortingRepository Neo4jRepository ElasticsearchRepository CassandraRepository")
}

// entityOf returns the name of the type that a Spring Data repository stores, or "".
func (a *accessReader) entityOf(k *class) string {
	for _, t := range a.syntaxOf(k).Supers {
		if strings.HasSuffix(t.Name, "Repository") && len(t.Args) > 0 && t.Args[0] != nil && !t.Args[0].IsVariable {
			return t.Args[0].Name
		}
	}
	return ""
}

// plural names a collection as Spring Data REST does, for regular nouns.
func plural(entity string) string {
	first, size := utf8.DecodeRuneInString(entity)
	name := string(unicode.ToLower(first)) + entity[size:]
	switch stem, endsInY := strings.CutSuffix(name, "y"); {
	case endsInY && stem != "" && !strings.ContainsAny(stem[len(stem)-1:], "aeiou"):
		return stem + "ies"
	case strings.HasSuffix(name, "s") || strings.HasSuffix(name, "x") || strings.HasSuffix(name, "ch") || strings.HasSuffix(name, "sh"):
		return name + "es"
	}
	return name + "s"
}
