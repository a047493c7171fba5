package java

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/text/words"
)

// ownGuard returns what is known of an annotation that is no known library's and restricts access, or nil.
func (a *accessReader) ownGuard(an *annotation) *ownAnnotation {
	o := a.own[an.Name]
	if o == nil || o.effect != restricts || a.isKnownGuard(an) || an.isDocumentation() {
		return nil
	}
	k := a.declarationOf(an)
	if k != nil && k.methods == nil && findAnnotation(k.Annotations, "NameBinding") != nil && !o.meant && !hasWord(words.OfName(an.Name), accessWords) {
		return nil // the code of the filter that it binds says what is asked
	}
	if k != nil && slices.ContainsFunc(a.expand(k.Annotations), func(meta annotation) bool {
		return a.isKnownGuard(&meta) || !o.isRead() && !o.meant && !isAmong(meta.Name, "Target Retention Documented Inherited Repeatable NameBinding InterceptorBinding Deprecated")
	}) {
		return nil // it only stands for others
	}
	return o
}

// ownGuardsOn returns a guard for each of the project's own annotations, from the nearest place that has it.
func (a *accessReader) ownGuardsOn(all []placed) (guards []guard) {
	nearest := map[string]placed{}
	for _, p := range all {
		o := a.ownGuard(&p.annotation)
		if first, seen := nearest[p.Name]; o == nil || seen && (first.class != p.class || first.method != p.method) {
			continue
		}
		nearest[p.Name] = p
		g := guard{name: "@" + p.Name, at: a.at(p.class.File, p.Line), allows: a.askedBy(&p.annotation, o), byProxy: o.byProxy, assumed: !o.isRead() && !o.meant}
		if guards = append(guards, g); !o.isRead() && !o.meant && !o.noted {
			o.noted = true
			a.result.Gapf(g.at, "no code here reads %s, so it is taken by its name as a guard that asks for its values; say otherwise under guards: in the design", g.name)
		}
	}
	return guards
}

const (
	remarkElements = "message msg description desc remark comment note reason title label summary doc errorMessage errorMsg errorCode order tags"
	switchElements = "value required require enabled enable check need needed limit login auth validate verify"
)

var (
	expressionStart = regexp.MustCompile(`^(@\w+\.\w+|has\w+|is\w+|permitAll|denyAll)\(`)
	quoted          = regexp.MustCompile(`'([^']+)'`)
)

// askedBy reads the arguments of one of the project's own annotations. The values of one
// argument are alternatives, and those of several, such as a resource and an action, make up one name.
func (a *accessReader) askedBy(an *annotation, o *ownAnnotation) disjunction {
	var lists [][]string
	var classes []string
	nested, needAll := disjunction{{}}, o.needAll
	for _, argument := range a.argumentsOf(an) {
		first, parts := argument.Values[0], words.OfName(argument.Name)
		isFlag := first.Known && isAmong(first.Text, "true false")
		switch {
		case isAmong(argument.Name, remarkElements):
		case first.Annotation != nil:
			for _, v := range those(an.values(argument.Name), func(v annotationValue) bool { return v.Annotation != nil }) {
				nested = both(nested, a.askedBy(v.Annotation, o))
			}
		case first.Known && expressionStart.MatchString(first.Text):
			nested = both(nested, a.withBeanCode(expression{a.constant, "ROLE_"}.parse(first.Text, 0)))
		case first.Known && variable.MatchString(first.Text): // it names an argument of the method
			nested = both(nested, disjunction{{{text: "@" + an.Name + " on " + first.Text, owner: true}}})
			if match := quoted.FindStringSubmatch(first.Text); match != nil {
				lists = append(lists, []string{strings.Trim(match[1], ":")})
			}
		case isFlag && hasWord(parts, "all"):
			needAll = first.Text == "true"
		case !first.Known && isAmong(first.name(), "AND ALL OR ANY") && hasWord(parts, "logical logic mode operator match relation"):
			needAll = isAmong(first.name(), "AND ALL")
		case isFlag && first.Text == "false" && isAmong(argument.Name, switchElements), isFlag && first.Text == "true" && hasWord(parts, exemptWords+" skip ignore public"):
			return only(everyone)
		case isFlag:
			if first.Text == "true" && an.values(argument.Name) != nil && !isAmong(argument.Name, switchElements) {
				lists = append(lists, []string{argument.Name})
			}
		case !first.Known && strings.HasSuffix(first.Text, ".class"):
			classes = append(classes, namesOf(an.values(argument.Name))...)
		default:
			lists = append(lists, namesOf(argument.Values))
		}
	}
	names := combinations(lists)
	switch parts := words.OfName(an.Name); {
	case names != nil || classes != nil:
		if names == nil {
			names = classes
		}
		return both(nested, joined(names, namingFor(an.Name), needAll))
	case len(nested) != 1 || len(nested[0]) > 0:
		return nested
	case hasWord(parts, "admin superuser super root manager owner internal inner system staff") || !hasWord(parts, accessWords+" token user session jwt") && !o.namesRoles:
		return only(authorityNamed(an.Name))
	}
	return only(authenticated)
}

// argumentsOf returns an annotation's arguments and defaults that are not empty, in an order
// that does not depend on how they are written.
func (a *accessReader) argumentsOf(an *annotation) (arguments []annotationArgument) {
	if k := a.declarationOf(an); k != nil {
		for _, element := range k.methods {
			values := an.values(element.Name)
			if values == nil {
				values = element.Defaults
			}
			arguments = append(arguments, annotationArgument{element.Name, values})
		}
	} else {
		arguments = slices.SortedFunc(slices.Values(an.Arguments), func(x, y annotationArgument) int { return cmp.Compare(y.Name, x.Name) })
	}
	return those(arguments, func(argument annotationArgument) bool {
		return len(argument.Values) > 0 && argument.Values[0].Text != "" && (argument.Values[0].Known || argument.Values[0].name() != "EMPTY")
	})
}

func namesOf(values []annotationValue) (names []string) {
	for _, v := range values {
		names = append(names, v.name())
	}
	return names
}

// combinations joins one item of each list with colons, in every way.
func combinations(lists [][]string) (names []string) {
	for i, list := range lists {
		if i == 0 {
			names = list
			continue
		}
		var longer []string
		if len(names)*len(list) > maxAlternatives {
			list = []string{strings.Join(list, ",")}
		}
		for _, name := range names {
			for _, item := range list {
				longer = append(longer, name+":"+item)
			}
		}
		names = longer
	}
	return names
}
