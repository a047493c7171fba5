package setup

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

var (
	listMaker = regexp.MustCompile(`^(of|asList|stream|singleton|singletonList|copyOf|concat|addAll|toArray|toStringArray|toStrArray|newArrayList|newHashSet|unmodifiable(List|Set)|empty(List|Set))$`)
	listClass = regexp.MustCompile(`List|Set|Stream|Arrays|ArrayUtil|Coll|StringUtils|Convert`)
)

// builtIn returns the result of a call on texts, lists or maps, or nil for any other call.
func (r *run) builtIn(f *frame, n *syntax.Node, receiver *Value, arguments []*Value) *Value {
	name, given := n.Name, list(arguments...)
	switch {
	case (receiver.Is(List) || receiver.Is(Map)) && slices.Contains([]string{"remove", "removeAll", "removeIf", "retainAll", "clear"}, name):
		r.removeFrom(receiver, name, given.Item(0))
		return unknown()
	case receiver.Is(Class, "Collections", "CollectionUtils") && name == "addAll" && given.Item(0).Is(List):
		return r.onList(arguments[0], name, list(arguments[1:]...))
	case receiver.Is(List):
		return r.onList(receiver, name, given)
	case receiver.Is(Map):
		return r.onMap(f, n, receiver, name, arguments)
	case receiver.Is(Text), receiver.Is(Object) && receiver.Name != "":
		return onText(receiver.Name, name, given)
	case receiver.Is(Library) && (name == "name" || name == "toString"):
		return receiver
	case receiver.Is(Library) && name == "getProperty":
		if value, ok := r.Settings.Get(given.Item(0).Name); ok && !strings.Contains(value, "${") {
			return text(value)
		}
		return unknown()
	case (receiver.Is(Unknown) || receiver.Is(Call)) && name == "forEach":
		return r.apply(given.Item(0), unknown(), unknown())
	case receiver == nil && name == "asList", receiver.Is(Class) && listClass.MatchString(receiver.Name) && listMaker.MatchString(name):
		return list(bounded(slices.DeleteFunc(given.Flat(), func(v *Value) bool { return v.Is(Class, "String") }))...)
	case !receiver.Is(Class):
	case name == "values" && receiver.Class != nil && receiver.Class.IsEnum:
		constants := list()
		for _, field := range receiver.Class.Fields {
			if field.IsStatic && field.Type.Declared() == receiver.Class {
				constants.Items = append(constants.Items, r.field(receiver, field))
			}
		}
		return constants
	case given.Item(0).Is(Text) && strings.HasPrefix(name, "commaDelimitedListTo"):
		return split(arguments[0].Name, ",")
	case given.Item(0).Is(Text) && given.Item(1).Is(Text) && (strings.HasPrefix(name, "split") || name == "tokenizeToStringArray"):
		return split(arguments[0].Name, arguments[1].Name)
	case receiver.Name == "Maps":
		return &Value{Kind: Map, Name: strings.TrimPrefix(name, "new")}
	case receiver.Name == "String" && name == "format" && given.Item(0).Is(Text):
		return onText(arguments[0].Name, "formatted", list(arguments[1:]...))
	case len(arguments) == 1 && (arguments[0].Is(Text) || arguments[0].Is(List)) && strings.HasPrefix(name, "is") && (strings.HasSuffix(name, "Empty") || strings.HasSuffix(name, "Blank")):
		return boolean((arguments[0].Name == "" && len(arguments[0].Items) == 0) != strings.HasPrefix(name, "isNot"))
	}
	return nil
}

func bounded(items []*Value) []*Value {
	if len(items) > maxLength {
		return []*Value{unknown()}
	}
	return items
}

func (r *run) onList(items *Value, name string, given *Value) *Value {
	switch name {
	case "add", "addAll":
		for _, item := range given.Flat() {
			added := *item
			added.Unsure = added.Unsure || r.unsure
			items.Items = bounded(append(items.Items, &added))
		}
	case "forEach", "map", "flatMap":
		mapped := list()
		for _, item := range itemsOf(items) {
			mapped.Items = append(mapped.Items, r.apply(given.Item(0), item))
		}
		return list(bounded(mapped.Flat())...)
	case "stream", "toArray", "toList", "collect", "distinct", "sorted", "clone":
		return list(itemsOf(items)...)
	case "isEmpty":
		if !slices.ContainsFunc(items.Items, func(item *Value) bool { return item.Kind == Unknown }) {
			return boolean(len(items.Items) == 0)
		}
	}
	return unknown()
}

func (r *run) onMap(f *frame, n *syntax.Node, entries *Value, name string, arguments []*Value) *Value {
	switch given := list(arguments...); name {
	case "put", "putIfAbsent":
		key := *given.Item(0)
		key.Node, key.In, key.Unsure = n, f.class, key.Unsure || r.unsure
		switch i := indexOf(entries.Keys, &key); {
		case i >= 0 && name == "putIfAbsent":
		case i >= 0 && !key.Unsure:
			entries.Keys[i], entries.Items[i] = &key, given.Item(1)
		case len(entries.Keys) < maxLength:
			entries.Keys, entries.Items = append(entries.Keys, &key), append(entries.Items, given.Item(1))
		}
	case "putAll":
		other := given.Item(0)
		for i, key := range slices.Clone(other.Keys) {
			r.onMap(f, n, entries, "put", []*Value{key, other.Item(i)})
		}
		if other.Kind != Map && other.Kind != Text {
			r.onMap(f, n, entries, "put", nil)
		}
	case "forEach":
		for i, key := range slices.Clone(entries.Keys) {
			r.apply(given.Item(0), key, entries.Item(i))
		}
	}
	return unknown()
}

// indexOf returns the position of a text among some values, or -1.
func indexOf(values []*Value, wanted *Value) int {
	return slices.IndexFunc(values, func(v *Value) bool { return wanted.Kind == Text && v.Is(Text, wanted.Name) })
}

// removeFrom takes an item out of a list, or a key out of a map. Where it is not known what goes, what stays is unsure.
func (r *run) removeFrom(collection *Value, name string, gone *Value) {
	collection.Items, collection.Keys = slices.Clone(collection.Items), slices.Clone(collection.Keys)
	keys := collection.Items
	if collection.Kind == Map {
		keys = collection.Keys
	}
	switch i := indexOf(keys, gone); {
	case name == "clear" && !r.unsure:
		collection.Items, collection.Keys = nil, nil
	case i >= 0 && !r.unsure:
		collection.Items = slices.Delete(collection.Items, i, i+1)
		if collection.Kind == Map {
			collection.Keys = slices.Delete(keys, i, i+1)
		}
	default:
		for j, key := range keys {
			if doubted := *key; i < 0 || i == j {
				doubted.Unsure = true
				keys[j] = &doubted
			}
		}
	}
}

// withInitialisers returns a new list or map after what its anonymous class puts in, as in "new HashMap<>() {{ put(a, b); }}".
func (r *run) withInitialisers(f *frame, n *syntax.Node, collection *Value) *Value {
	if n.Kind == syntax.New && n.Kid(0) != nil {
		inner := *f
		inner.filling = collection
		for _, member := range n.Kid(0).Kids {
			if member.Is(syntax.Block) {
				r.statement(&inner, member)
			}
		}
	}
	return collection
}

func onText(s, name string, given *Value) *Value {
	arguments, known := given.Texts()
	switch {
	case !known:
	case name == "name" || name == "toString" || name == "trim":
		return text(strings.TrimSpace(s))
	case name == "isEmpty" || name == "isBlank":
		return boolean(s == "")
	case name == "formatted":
		for i := 0; i < len(arguments) && len(s) <= maxLength; i++ {
			s = strings.Replace(s, "%s", arguments[i], 1)
		}
		return text(s)
	case len(arguments) != 1:
	case name == "equals":
		return boolean(s == arguments[0])
	case name == "equalsIgnoreCase":
		return boolean(strings.EqualFold(s, arguments[0]))
	case name == "concat":
		return operate("+", text(s), text(arguments[0]))
	case name == "split" && len(arguments[0]) == 1:
		return split(s, arguments[0])
	}
	return unknown()
}
