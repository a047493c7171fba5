package storage

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/code/sqltext"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
)

// Access is what a query, or a call of a repository, does.
type Access struct {
	Reads, Writes []*Attribute
	Selected      []*Attribute // what its result is made of
	// Saves is the table into which it saves the object that it is given. What that writes depends on the object.
	Saves *Table
}

var (
	looksLikeSQL = syntax.NewPattern(`(?is)^[\s(]*(select\s.*\sfrom\s|insert\s+(ignore\s+)?into\s|update\s.*\sset\s|delete\s+from\s|(replace|merge)\s+into\s|truncate\s+table\s|with\s+\w+.*\sas\s*\(|from\s+(?-i:[A-Z]\w+)(\s+\w+)?(\s+(where|order|join|left)\s.*)?$)`)
	savingName   = syntax.NewPattern(`^(save|persist|store|merge|update|upsert)`)
	writingName  = syntax.NewPattern(`^(insert|create|add|delete|remove|batch(Insert|Delete|Update|Save)|lambdaUpdate|truncate|purge)`)
	countingName = syntax.NewPattern(`^(count|exists|selectCount)`)
	readingName  = syntax.NewPattern(`^(find|get|read|query|search|stream|select|list|load|page|fetch|lambdaQuery)`)
)

var sqlAnnotations = []string{"Query", "NativeQuery", "Select", "Insert", "Update", "Delete", "SqlQuery", "SqlUpdate", "SqlBatch"}

// findStatements reads every constant that is SQL, so that all columns of a table are known before "*" is spelled out.
func (s *Store) findStatements() {
	var texts []string
	for _, m := range s.program.Methods {
		if m == nil {
			continue
		}
		var parts []string
		for _, part := range m.Annotations.Find(sqlAnnotations...).Values("value") {
			parts = append(parts, part.Name)
		}
		if text := strings.Join(parts, " "); text != "" {
			s.statements[m] = cmp.Or(scriptText(text), text)
		}
		texts = append(texts, s.statements[m])
		for n := range m.Body().All() {
			if text := s.SQLOf(n); text != "" {
				texts = append(texts, text)
			}
		}
	}
	s.bindTables()
	for _, text := range texts {
		for _, statement := range parse(text) {
			for _, column := range slices.Concat(statement.Reads, statement.Writes) {
				s.declare(column)
			}
		}
	}
	for _, t := range s.Tables {
		if t.Class == nil && len(t.Attributes) == 0 {
			t.add("rows", nil)
		}
	}
}

func parse(text string) []sqltext.Statement {
	if trimmed := strings.TrimSpace(text); len(trimmed) > 5 && strings.EqualFold(trimmed[:5], "from ") {
		text = "select * " + trimmed // Hibernate's short form
	}
	return sqltext.Parse(text)
}

func (s *Store) declare(column sqltext.Column) {
	if !s.Is(column.Table, identifier) {
		return
	}
	if s.byName[PlainName(column.Table)] == nil {
		s.name(s.newTable(nil, column.Table), column.Table)
	}
	for _, t := range s.byName[PlainName(column.Table)] {
		if t.Class == nil && s.Is(column.Name, identifier) {
			t.add(column.Name, nil)
		}
		if a := t.Attribute(column.Name); a != nil && !t.mapsAll {
			t.columns = source.Include(t.columns, a)
		}
	}
}

var identifier = syntax.NewPattern(`^[A-Za-z_]\w{0,62}$`)

// SQLOf returns the SQL that a constant or a sum is, with "?" for each part that is not constant, or "".
func (s *Store) SQLOf(n *syntax.Node) string {
	first, parts := n, 0
	for ; first.Is(syntax.Binary) && first.Name == "+" && parts < mostParts; parts++ {
		first = first.Kid(0)
	}
	if start, ok := first.Text(); !ok || len(start) < len("from A") || !strings.ContainsAny(start[:1], "sSiIuUdDrRmMtTwWfF( \n\t") {
		return ""
	}
	if text := sumText(n); s.Is(text, looksLikeSQL) && !s.Is(text, sentence) {
		return text
	}
	return ""
}

const mostParts = 200

// sentence matches a message that starts as SQL does.
var sentence = syntax.NewPattern(`^[A-Z][a-z]+ (an?|the|one|all|your) |\{\}|[a-z]\.$`)

func sumText(n *syntax.Node) string {
	switch {
	case n.Is(syntax.Literal):
		return n.Name
	case n.Is(syntax.Binary) && n.Name == "+":
		return sumText(n.Kid(0)) + sumText(n.Kid(1))
	}
	return " ? "
}

type queryKey struct {
	text string
	in   *syntax.Class
}

// Query returns what SQL or JPQL does, as written in a class.
func (s *Store) Query(text string, in *syntax.Class) *Access {
	a := s.queries[queryKey{text, in}]
	if a != nil {
		return a
	}
	a = &Access{}
	for _, statement := range parse(text) {
		a.Reads, a.Writes = append(a.Reads, s.attributes(statement.Reads, in)...), append(a.Writes, s.attributes(statement.Writes, in)...)
		for _, result := range statement.Selected {
			a.Selected = append(a.Selected, s.attributes(result.From, in)...)
		}
	}
	s.queries[queryKey{text, in}] = a
	return a
}

func (s *Store) attributes(columns []sqltext.Column, in *syntax.Class) (all []*Attribute) {
	for _, column := range columns {
		tables := s.byName[PlainName(column.Table)]
		if len(tables) == 0 {
			continue
		}
		t := slices.MaxFunc(tables, func(a, b *Table) int { return nearness(a.Class, in) - nearness(b.Class, in) })
		if column.Name == sqltext.All || t.Attribute(column.Name) == nil && strings.EqualFold(column.Name, column.Table) { // as in "select user from User user"
			all = append(all, t.allColumns()...)
		} else if a := t.Attribute(column.Name); a != nil {
			all = append(all, a)
		}
	}
	return all
}

// allColumns leaves out the fields of a plain class that no SQL names, such as those for a search form.
func (t *Table) allColumns() []*Attribute {
	if 2*len(t.columns) < len(t.Attributes)-2 || len(t.columns) < 3 {
		return t.Attributes // the SQL names too few to tell
	}
	return t.columns
}

// Access returns what a call does if it is of a repository or a mapper, and has no body in the source. Otherwise it returns nil.
func (s *Store) Access(in syntax.Callee, call *syntax.Node) *Access {
	for _, m := range call.Targets {
		if text := s.statements[m]; text != "" && !call.Guessed {
			if a := s.Query(text, m.Class); len(a.Reads)+len(a.Writes) > 0 || strings.Contains(strings.ToLower(text), "count(") {
				return a
			}
		}
	}
	t := s.entities[s.Entity(in, call)]
	switch {
	case t == nil:
	case s.Is(call.Name, savingName):
		return &Access{Saves: t}
	case s.Is(call.Name, writingName):
		return &Access{Writes: t.Attributes}
	case s.Is(call.Name, countingName) || s.Is(call.Name, readingName) && call.Type.Is("int", "long", "boolean"):
		return &Access{Reads: criteria(t, call.Name)}
	case s.Is(call.Name, readingName):
		return &Access{Reads: t.Attributes, Selected: t.Attributes}
	}
	return nil
}

// criteria returns the attributes that a derived query's name tests, or else the id.
func criteria(t *Table, name string) (tested []*Attribute) {
	_, by, _ := strings.Cut(name, "By")
	for _, a := range t.Attributes {
		if strings.Contains(PlainName(cmp.Or(by, "id")), PlainName(a.Name)) {
			tested = append(tested, a)
		}
	}
	return tested
}
