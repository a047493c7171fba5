package dataflow

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/types"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/code/sqltext"
	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// schema is what the code shows of its stored types, and of the tables that they stand for.
type schema struct {
	*index
	entities map[*types.TypeName]family // the types that a database holds
	held     map[*types.TypeName]bool   // those that long-lived maps and slices hold
	changed  map[*types.TypeName]bool   // those of them that are added or removed
	// evidence has, for each table, how many of its columns each type has been seen to take.
	evidence map[string]map[*types.TypeName]int
	scanned  map[Attribute][]Attribute // the fields that each column is scanned into
	parsed   map[texts][]sqltext.Statement
	columns  map[types.Type]map[string][]*types.Var

	// These are set by settle.
	stored map[*types.TypeName]bool
	tables map[string][]*types.TypeName
}

// ormTags are the keys of the struct tags that say how a field is stored.
var ormTags = strings.Fields("gorm xorm db bun pg orm bson storm meddler boltholdKey")

func newSchema(x *index) *schema {
	s := &schema{
		index: x, entities: map[*types.TypeName]family{}, held: map[*types.TypeName]bool{}, evidence: map[string]map[*types.TypeName]int{},
		scanned: map[Attribute][]Attribute{}, parsed: map[texts][]sqltext.Statement{}, columns: map[types.Type]map[string][]*types.Var{},
		changed: map[*types.TypeName]bool{}, stored: map[*types.TypeName]bool{}, tables: map[string][]*types.TypeName{},
	}
	for _, name := range x.structs {
		if hasTag(name.Type(), ormTags...) {
			s.stored[name] = true
		}
	}
	return s
}

func isTopLevel(name *types.TypeName) bool { return name != nil && name.Parent() == name.Pkg().Scope() }

// addEntity notes that a database holds a type, in some tables if those are known.
func (s *schema) addEntity(name *types.TypeName, in family, tables []string) {
	if !isTopLevel(name) {
		return
	} else if in == remoteCache {
		s.changed[name] = s.hold(name)
		return
	}
	s.entities[name] = max(in, s.entities[name])
	const wholeRow = 100
	for _, table := range tables {
		s.addEvidence(strings.ToLower(table), name, wholeRow)
	}
}

func (s *schema) addEvidence(table string, name *types.TypeName, columns int) {
	if s.evidence[table] == nil {
		s.evidence[table] = map[*types.TypeName]int{}
	}
	s.evidence[table][name] = max(s.evidence[table][name], columns)
}

// addColumn notes that a column is scanned into a field.
func (s *schema) addColumn(column, field Attribute) {
	if isTopLevel(field.Type) && !slices.Contains(s.scanned[column], field) {
		s.scanned[column], s.stored[field.Type] = append(s.scanned[column], field), true
		s.addEvidence(column.Table, field.Type, s.evidence[column.Table][field.Type]+1)
	}
}

// hold notes that long-lived memory holds a type. It reports false if that is not plain data,
// but a part of the server, such as a connection.
func (s *schema) hold(name *types.TypeName) bool {
	isData, known := s.held[name]
	if known {
		return isData
	}
	isData = isTopLevel(name)
	s.eachField(name.Type(), func(field *types.Var, _ string) {
		t := innermost(field.Type())
		library := nameOf(t) != nil && !s.own[nameOf(t).Pkg()] && !among(nameOf(t).Name(), "Time Duration UUID") && isStruct(t)
		isCode := is[*types.Chan](field.Type()) || is[*types.Signature](t) || gotypes.IsKnown(t) && types.IsInterface(t) && !isCollection(field.Type())
		isHandle := (library || !gotypes.IsKnown(t)) && is[*types.Pointer](field.Type())
		isData = isData && !isCode && !isHandle
	})
	s.held[name] = isData
	return isData
}

// plain returns a name as columns and fields are matched: user_id is UserID.
func plain(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", "")) }

var columnInTag = regexp.MustCompile(`(?:\b(?:db|bun|pg|bson|meddler|json):"|\bcolumn[:(]|xorm:"[^"']*')(\w+)`)

func (s *schema) fieldsNamed(name *types.TypeName, columns []string) []*types.Var {
	return s.fieldsIn(name.Type(), columns)
}

// fieldsIn returns the fields of a struct that stand for some columns, by their names or tags.
func (s *schema) fieldsIn(t types.Type, columns []string) (fields []*types.Var) {
	if s.columns[t] == nil && len(columns) > 0 {
		byName := map[string][]*types.Var{}
		s.eachField(t, func(field *types.Var, tag string) {
			byName[plain(field.Name())] = []*types.Var{field}
			for _, match := range columnInTag.FindAllStringSubmatch(tag, -1) {
				if byName[plain(match[1])] == nil {
					byName[plain(match[1])] = []*types.Var{field}
				}
			}
		})
		s.columns[t] = byName
	}
	for _, column := range columns {
		fields = append(fields, s.columns[t][plain(column)]...)
	}
	return fields
}

// isKept reports whether a field of a stored type is stored with it.
func (s *schema) isKept(owner *types.TypeName, field *types.Var, tag string) bool {
	if s.entities[owner] == keyValue && reflect.StructTag(tag).Get("json") == "-" || (s.entities[owner] != noFamily || s.ent[owner.Pkg()]) && !field.Exported() || field.Name() == "_" {
		return false
	}
	isProtobufPart := !field.Exported() && among(field.Name(), "state sizeCache unknownFields")
	namesTable := field.Embedded() && field.Name() == "BaseModel" && s.structIn(field.Type()) == nil
	return !isProtobufPart && !namesTable && !is[*types.Signature](field.Type()) &&
		!slices.ContainsFunc(ormTags, func(key string) bool { return among(reflect.StructTag(tag).Get(key), "- -:all") })
}

// settle decides which type stands for each table, and which types are stored.
func (s *schema) settle() {
	for table, candidates := range s.evidence {
		for _, name := range slices.SortedFunc(maps.Keys(candidates), byName) {
			if s.entities[name] == keyValue {
				s.tables[table] = append(s.tables[table], name)
			}
		}
		if best := s.bestType(table); best != nil && s.tables[table] == nil {
			s.tables[table] = []*types.TypeName{best}
		}
	}
	for _, names := range s.tables {
		for _, name := range names {
			s.entities[name] = cmp.Or(s.entities[name], noFamily)
		}
	}
	seen := map[*types.TypeName]bool{}
	var store func(name *types.TypeName)
	store = func(name *types.TypeName) {
		if !isTopLevel(name) || seen[name] {
			return
		}
		seen[name], s.stored[name] = true, true
		s.eachField(name.Type(), func(field *types.Var, tag string) {
			if s.isKept(name, field, tag) {
				store(nameOf(s.structIn(field.Type())))
			}
		})
	}
	for name := range s.entities {
		store(name)
	}
	// Beside a database, most maps hold the server's own tables and machinery.
	for name, isData := range s.held {
		exported := false
		s.eachField(name.Type(), func(field *types.Var, _ string) { exported = exported || field.Exported() })
		if isData && (len(s.entities) == 0 || exported && s.changed[name]) {
			s.stored[name] = true
		}
	}
}

func byName(a, b *types.TypeName) int {
	return cmp.Or(cmp.Compare(a.Name(), b.Name()), cmp.Compare(a.Pkg().Path(), b.Pkg().Path()))
}

// bestType returns the type that is named for a table or, failing that, the one that takes
// most of its columns and no more of another table's.
func (s *schema) bestType(table string) (best *types.TypeName) {
	score := func(name *types.TypeName) int {
		const named = 1000
		if s.isNamedFor(name, table) {
			return named + s.evidence[table][name]
		}
		for other, candidates := range s.evidence {
			if other != table && (candidates[name] > s.evidence[table][name] || candidates[name] > 0 && s.isNamedFor(name, other)) {
				return 0
			}
		}
		return s.evidence[table][name]
	}
	candidates := slices.Collect(maps.Keys(s.evidence[table]))
	for name := range s.entities {
		candidates = append(candidates, name)
	}
	most := 0
	for _, name := range slices.SortedFunc(slices.Values(candidates), byName) {
		if now := score(name); now > most {
			best, most = name, now
		}
	}
	return best
}

// typesOf returns the types that stand for a table.
func (s *schema) typesOf(table string) []*types.TypeName {
	found, known := s.tables[table]
	if !known {
		if best := s.bestType(table); best != nil {
			found = []*types.TypeName{best}
		}
		s.tables[table] = found
	}
	return found
}

var tableInTag = regexp.MustCompile(`\bbun:"[^"]*\btable:(\w+)`)

// isNamedFor reports whether a type has a table's name, in the singular, or gives it with a method or a tag.
func (s *schema) isNamedFor(name *types.TypeName, table string) bool {
	if method := s.lookUp(name.Type(), nil, "TableName").object; method != nil && s.functions[method.Pos()] != nil {
		fn := s.functions[method.Pos()]
		for n := range ast.Preorder(fn.body) {
			if e, ok := n.(ast.Expr); ok && fn.pkg.Info.Types[e].Value != nil && fn.pkg.Info.Types[e].Value.Kind() == constant.String {
				return strings.EqualFold(constant.StringVal(fn.pkg.Info.Types[e].Value), table)
			}
		}
	}
	if fields, _ := name.Type().Underlying().(*types.Struct); fields != nil && fields.NumFields() > 0 {
		if match := tableInTag.FindStringSubmatch(fields.Tag(0)); match != nil {
			return strings.EqualFold(match[1], table)
		}
	}
	one := plain(name.Name())
	return slices.Contains([]string{one, one + "s", one + "es", strings.TrimSuffix(one, "y") + "ies"}, plain(table))
}
