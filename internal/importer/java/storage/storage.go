// Package storage finds where Java code keeps data that outlives a request: entities,
// repositories, MyBatis mappers, the tables of constant SQL, and the fields of beans.
package storage

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
)

// Table is an entity, a bean that keeps state, or a table for which the code has no class.
type Table struct {
	Class      *syntax.Class // nil if it is known from SQL alone
	Name       string        // as SQL first names it, if it has no class
	Attributes []*Attribute
	// InMemory says that its objects are kept in a bean, so that changing one needs no saving.
	InMemory bool

	byColumn map[string]*Attribute
	mapsAll  bool         // a library maps each field to a column
	columns  []*Attribute // otherwise, those that SQL names
}

// Attribute is a field or a column.
type Attribute struct {
	Table *Table
	Name  string
	Field *syntax.Field // nil if it is known from SQL alone
}

// Attribute returns the attribute for a field or column, or nil.
func (t *Table) Attribute(name string) *Attribute { return t.byColumn[PlainName(name)] }

func (t *Table) add(name string, field *syntax.Field) *Attribute {
	if t.Attribute(name) == nil {
		t.byColumn[PlainName(name)] = &Attribute{t, name, field}
		t.Attributes = append(t.Attributes, t.Attribute(name))
	}
	return t.Attribute(name)
}

// PlainName returns what a column's name has in common with its field's: the same for user_name and userName.
func PlainName(name string) string {
	return strings.ToLower(strings.ReplaceAll(strings.Trim(name, "`\""), "_", ""))
}

// Store is what a program stores.
type Store struct {
	syntax.Matcher
	Tables []*Table

	program    *syntax.Program
	entities   map[*syntax.Class]*Table
	byName     map[string][]*Table // by the plain names that SQL and JPQL use
	classes    map[string][]*syntax.Class
	managed    map[*syntax.Class]*syntax.Class // the entity of each repository
	mapped     map[*syntax.Class][][2]string   // the columns that XML maps to a class, each with its property
	statements map[*syntax.Method]string
	queries    map[queryKey]*Access
	state      map[*syntax.Field]*Attribute
}

var (
	entityAnnotations = []string{"Entity", "Table", "Document", "PersistenceCapable", "TableName", "RedisHash", "DynamoDBTable", "DynamoDbBean", "MappedEntity", "MongoEntity", "Embeddable"}
	repositoryBase    = syntax.NewPattern(`Repository(Base)?$|^(Base|MPJBase)?Mapper$|^I?Service(Impl)?$|(Dao|DAO)$|^JpaSpecificationExecutor$`)
	repositoryName    = syntax.NewPattern(`(Repository|Dao|DAO)$`)
)

// New finds what a program stores. Of the files, it reads MyBatis's mappers and Hibernate's mappings.
func New(program *syntax.Program, files []source.File) *Store {
	s := &Store{
		program: program, entities: map[*syntax.Class]*Table{}, byName: map[string][]*Table{}, classes: map[string][]*syntax.Class{},
		mapped:  map[*syntax.Class][][2]string{},
		managed: map[*syntax.Class]*syntax.Class{}, statements: map[*syntax.Method]string{}, queries: map[queryKey]*Access{}, state: map[*syntax.Field]*Attribute{},
	}
	for _, k := range program.Classes {
		s.classes[k.Name] = append(s.classes[k.Name], k)
		if slices.ContainsFunc(k.Ancestry(), func(above *syntax.Class) bool { return above.Annotations.Find(entityAnnotations...) != nil }) {
			s.addEntity(k).mapsAll = true
		}
	}
	for _, k := range program.Classes {
		s.findRepository(k)
	}
	s.readMappings(files)
	s.findStatements()
	for _, k := range program.Classes {
		s.findState(k)
	}
	return s
}

func (s *Store) newTable(k *syntax.Class, name string) *Table {
	t := &Table{Class: k, Name: name, byColumn: map[string]*Attribute{}}
	s.Tables = append(s.Tables, t)
	return t
}

func (s *Store) addEntity(k *syntax.Class) *Table {
	if s.entities[k] != nil {
		return s.entities[k]
	}
	t := s.newTable(k, "")
	s.entities[k] = t
	s.name(t, k.Name)
	for _, above := range k.Ancestry() {
		for _, name := range namesIn(above.Annotations, "Table", "TableName", "Entity", "PersistenceCapable") {
			s.name(t, name)
		}
		for _, f := range above.Fields {
			virtual := f.Annotations.Find("TableField").Values("exist")
			if f.IsStatic || f.IsTransient || f.Annotations.Find("Transient", "NotPersistent") != nil || len(virtual) == 1 && virtual[0].Name == "false" {
				continue
			}
			attribute := t.add(f.Name, f)
			for _, column := range namesIn(f.Annotations, "Column", "JoinColumn", "TableField", "TableId") {
				t.alias(column, attribute)
			}
		}
	}
	return t
}

func (t *Table) alias(column string, a *Attribute) {
	if a != nil && t.Attribute(column) == nil {
		t.byColumn[PlainName(column)] = a
	}
}

func (s *Store) name(t *Table, name string) {
	s.byName[PlainName(name)] = source.Include(s.byName[PlainName(name)], t)
}

func namesIn(list syntax.Annotations, annotations ...string) (names []string) {
	for _, annotation := range annotations {
		for _, element := range []string{"name", "value", "table"} {
			for _, v := range list.Find(annotation).Values(element) {
				if text, ok := v.Text(); ok && text != "" {
					names = append(names, text)
				}
			}
		}
	}
	return names
}

func (s *Store) findRepository(k *syntax.Class) {
	isRepository := slices.ContainsFunc(k.Ancestry(), func(above *syntax.Class) bool {
		return slices.ContainsFunc(above.Supers, func(t *syntax.Type) bool { return t.Class == nil && s.Is(t.Name, repositoryBase) })
	})
	switch managed := k.Managed(); {
	case isRepository && managed != nil && !managed.IsEnum:
		s.managed[k], s.addEntity(managed).mapsAll = managed, true
	case s.IsEntity(k) && k.Extends("PanacheEntity", "PanacheEntityBase", "PanacheMongoEntity", "Model"):
		s.managed[k] = k
	case k.IsInterface && s.Is(k.Name, repositoryName) && len(k.Concrete()) == 0:
		// A library implements it, and it is taken to be of the entity that it is named for.
		name := strings.TrimSuffix(strings.TrimSuffix(strings.TrimSuffix(k.Name, "Repository"), "Dao"), "DAO")
		if named := s.nearest(name, k); named != nil && !named.IsAbstract {
			s.managed[k] = s.addEntity(named).Class
		}
	}
}

// nearest returns the class of a simple or qualified name. Of several, it is an entity, and that whose package is nearest to another's.
func (s *Store) nearest(name string, to *syntax.Class) (best *syntax.Class) {
	name = strings.ReplaceAll(name, "$", ".")
	for _, k := range s.classes[syntax.SimpleName(name)] {
		if k.Qualified == name {
			return k
		}
		if best == nil || s.IsEntity(k) && !s.IsEntity(best) || s.IsEntity(k) == s.IsEntity(best) && nearness(k, to) > nearness(best, to) {
			best = k
		}
	}
	return best
}

func nearness(a, b *syntax.Class) (shared int) {
	for a != nil && b != nil && shared < min(len(a.Qualified), len(b.Qualified)) && a.Qualified[shared] == b.Qualified[shared] {
		shared++
	}
	return shared
}

// TableOf returns the table of an entity, or nil.
func (s *Store) TableOf(k *syntax.Class) *Table { return s.entities[k] }

// Managed returns the table of a repository's entity, or nil.
func (s *Store) Managed(repository *syntax.Class) *Table { return s.entities[s.managed[repository]] }

// IsEntity reports whether a class, which may be nil, is one whose objects are stored.
func (s *Store) IsEntity(k *syntax.Class) bool { return s.entities[k] != nil }

// Entity returns the entity of the repository or mapper on which a call is made, or nil.
func (s *Store) Entity(in syntax.Callee, call *syntax.Node) *syntax.Class {
	on := in.On(call)
	if call.Kind == syntax.New {
		return nil
	}
	if receiver := call.Receiver(); receiver != nil && receiver.Field == nil && (receiver.Name == "baseMapper" || receiver.Name == "getBaseMapper") {
		on = in.Self
	}
	if t := in.TypeOf(call.Receiver()); s.managed[on] == nil && t != nil && len(t.Args) > 0 && s.Is(t.Name, repositoryBase) {
		if k := in.Self.Argument(t.Args[0], in.Class).Declared(); s.IsEntity(k) {
			return k
		}
	}
	return s.managed[on]
}
