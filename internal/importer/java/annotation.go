package java

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// annotation is a use of an annotation. Qualified is empty if the file does not tell its package.
type annotation struct {
	Name, Qualified string
	Line            int
	Arguments       []annotationArgument
}

type annotationArgument struct {
	Name   string
	Values []annotationValue // several for an array
}

// annotationValue is a constant, or else source text, as of an enum constant, a class or a
// nested annotation. In a sum that is partly known, the other parts are between « and ».
type annotationValue struct {
	Text       string
	Known      bool
	Annotation *annotation
}

// values returns the values of the first of the named arguments that has any.
func (an *annotation) values(names ...string) []annotationValue {
	if an == nil {
		return nil
	}
	for _, name := range names {
		for _, argument := range an.Arguments {
			if argument.Name == name && len(argument.Values) > 0 {
				return argument.Values
			}
		}
	}
	return nil
}

// texts returns the texts of [annotation.values].
func (an *annotation) texts(names ...string) (texts []string) {
	for _, v := range an.values(names...) {
		texts = append(texts, v.Text)
	}
	return texts
}

// text returns the first of [annotation.texts], or "".
func (an *annotation) text(names ...string) string {
	if values := an.values(names...); values != nil {
		return values[0].Text
	}
	return ""
}

// isDocumentation reports whether an annotation is one of those that only describe an API.
func (an *annotation) isDocumentation() bool {
	return strings.Contains(an.Qualified, "swagger") || strings.Contains(an.Qualified, "openapi")
}

// findAnnotation returns the first annotation with one of the space-separated names, or nil.
func findAnnotation(list []annotation, names string) *annotation {
	if i := slices.IndexFunc(list, func(an annotation) bool { return isAmong(an.Name, names) }); i >= 0 {
		return &list[i]
	}
	return nil
}

var unmarked = strings.NewReplacer("«", "", "»", "")

// name returns a constant's value, or the simple name of an enum's constant, a class or a constant that is missing.
func (v annotationValue) name() string {
	if v.Known || strings.Contains(v.Text, "«") {
		return unmarked.Replace(v.Text)
	}
	return syntax.SimpleName(strings.TrimSuffix(v.Text, ".class"))
}
