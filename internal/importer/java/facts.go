package java

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/code"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/model"
)

// facts is what the front end found. Facts.java describes the exported fields.
type facts struct {
	Types   []*class
	Methods []*method
	Notes   []struct {
		File, Line int
		Message    string
		Gap        bool
	}
	Unresolved, IntoMissing int

	program *syntax.Program // its classes and methods have the same positions
}

type class struct {
	Name, Qualified, Doc    string
	File, Line              int
	IsAbstract, IsInterface bool
	IsAnnotation            bool
	Supers                  []int
	Listed, Imports         []string
	Annotations             []annotation
	Fields                  []field
	Overrides               [][]int

	design   *code.Class
	ancestry []*class  // itself first
	methods  []*method // that it declares
}

type field struct {
	Name, Type, Doc string
	Line            int
	Value           *string
}

type param struct {
	Name, Type, Erasure string
	Annotations         []annotation
}

type method struct {
	Owner, Line, Parent                                                  int
	Name, Returns, Doc                                                   string
	Params                                                               []param
	IsPublic, IsPrivate, IsStatic, IsAbstract, IsConstructor, IsImplicit bool
	Defaults                                                             []annotationValue
	IsAssumed, IsCallback, IsFinal                                       bool
	Annotations                                                          []annotation
	Uses                                                                 []use

	class     *class
	overrides *overrideGroup
	design    *model.Method // nil if it is left out, or is a closure that is part of its parent
}

type use struct {
	Mode                    model.Mode
	Method, Owner, On, Line int
	Field, Receiver         string
}

func (k *class) packageName() string {
	return strings.TrimSuffix(strings.TrimSuffix(k.Qualified, k.Name), ".")
}

func (k *class) isIn(packages ...string) bool {
	return slices.ContainsFunc(packages, func(name string) bool { return name == "" || strings.HasPrefix(k.Qualified, name+".") })
}

// imports reports whether a class imports something from a package.
func (k *class) imports(prefix string) bool {
	return slices.ContainsFunc(k.Imports, func(name string) bool { return strings.HasPrefix(name, prefix) })
}

// lists reports whether a type or an ancestor names a supertype, which may be missing.
func (k *class) lists(names string) bool {
	return slices.ContainsFunc(k.ancestry, func(above *class) bool {
		return slices.ContainsFunc(above.Listed, func(name string) bool { return isAmong(name, names) })
	})
}
