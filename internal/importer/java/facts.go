package java

import (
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
