package java

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// declarationOf returns the type of an annotation, if it is in the source.
func (a *accessReader) declarationOf(an *annotation) *class {
	for _, k := range a.named[an.Name] {
		if k.IsAnnotation && (an.Qualified == "" || an.Qualified == k.Qualified) {
			return k
		}
	}
	return nil
}

// expand returns annotations with those that the code's own annotations stand for.
func (a *accessReader) expand(list []annotation) []annotation {
	all := slices.Clip(list)
	var seen []*class
	for i := 0; i < len(all); i++ {
		k := a.declarationOf(&all[i])
		if k == nil || i >= len(list) && slices.Contains(seen, k) {
			continue
		}
		seen = append(seen, k)
		for _, meta := range k.Annotations {
			if !isAmong(meta.Name, "Target Retention Documented Inherited") {
				all = append(all, composed(meta, &all[i], k))
			}
		}
	}
	return all
}

// composed returns an annotation that is on the annotation type k, as a use of k fills it in:
// by @AliasFor, by an element of the same name, or by a template such as {value}.
func composed(meta annotation, use *annotation, k *class) annotation {
	written := slices.Clone(meta.Arguments)
	meta.Line, meta.Arguments = use.Line, nil
	for _, element := range k.methods {
		values := use.values(element.Name)
		if values == nil {
			values = element.Defaults
		}
		alias := findAnnotation(element.Annotations, "AliasFor")
		switch {
		case len(values) == 0 || values[0].Text == "":
			continue
		case syntax.SimpleName(strings.TrimSuffix(alias.text("annotation"), ".class")) == meta.Name:
			meta.Arguments = append(meta.Arguments, annotationArgument{cmp.Or(alias.text("attribute", "value"), element.Name), values})
		case strings.HasSuffix(meta.Name, "Mapping") && isAmong(element.Name, "path method params"):
			meta.Arguments = append(meta.Arguments, annotationArgument{element.Name, values})
		case strings.HasSuffix(meta.Name, "Authorize") && len(written) == 1 && len(written[0].Values) == 1:
			texts := make([]string, len(values))
			for i, v := range values {
				texts[i] = v.name()
			}
			filled := written[0].Values[0]
			filled.Text = strings.ReplaceAll(filled.Text, "{"+element.Name+"}", strings.Join(texts, ","))
			written[0].Values = []annotationValue{filled}
		}
	}
	meta.Arguments = append(meta.Arguments, written...)
	return meta
}

func (a *accessReader) find(list []annotation, names string) *annotation {
	return findAnnotation(a.expand(list), names)
}

func (a *accessReader) has(list []annotation, names string) bool { return a.find(list, names) != nil }

// findInAncestry returns an annotation of a type or of its nearest supertype that has one.
func (a *accessReader) findInAncestry(k *class, names string) *annotation {
	for _, above := range k.ancestry {
		if an := a.find(above.Annotations, names); an != nil {
			return an
		}
	}
	return nil
}

func (a *accessReader) hasInAncestry(k *class, names string) bool {
	return a.findInAncestry(k, names) != nil
}

var constantName = regexp.MustCompile(`^(?:@(\w+)|T\(\s*([\w.$]+)\s*\))\.(\w+)(?:\.\w+(?:\(\))?)?$`)

// constant returns the value of "@bean.FIELD" or "T(a.b.Type).FIELD". An enum's constant stands for its name.
func (a *accessReader) constant(text string) (string, bool) {
	match := constantName.FindStringSubmatch(text)
	if match == nil {
		return "", false
	}
	k := a.beanOrType(match[1], match[2])
	for i := 0; k != nil && i < len(k.ancestry); i++ {
		for _, f := range k.ancestry[i].Fields {
			if f.Name == match[3] && f.Value != nil {
				return *f.Value, true
			}
		}
	}
	return match[3], match[3] == strings.ToUpper(match[3])
}
