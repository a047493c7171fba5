package storage

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
)

// mapping is a MyBatis mapper or a Hibernate mapping. Statements mix text and elements, whose order matters.
type mapping struct {
	namespace  string
	statements []*statement
	classes    []*mappedClass
}

type statement struct {
	kind, id string
	parts    []string
}

type mappedClass struct {
	name, table string
	isHibernate bool
	columns     [][2]string // each with its property
}

// includeMark starts a part of a statement that is the id of a fragment.
const includeMark = "\x00"

func readMapping(data []byte) (m mapping) {
	decoder := project.NewXMLDecoder(data)
	var open *statement
	var ends []string // what each open element adds to the statement where it closes
	for {
		token, err := decoder.Token()
		if err != nil {
			return m
		}
		switch token := token.(type) {
		case xml.StartElement:
			attributes := map[string]string{}
			for _, a := range token.Attr {
				attributes[a.Name.Local] = a.Value
			}
			if open != nil {
				open.parts = append(open.parts, opening(token.Name.Local, attributes))
				ends = append(ends, map[bool]string{true: ";"}[token.Name.Local == "selectKey"]+attributes["suffix"]+attributes["close"])
			} else {
				open = m.start(token.Name.Local, attributes)
			}
		case xml.EndElement:
			if last := len(ends) - 1; last >= 0 {
				open.parts, ends = append(open.parts, ends[last]), ends[:last]
			} else {
				open = nil
			}
		case xml.CharData:
			if open != nil {
				open.parts = append(open.parts, string(token))
			}
		}
	}
}

// opening returns the SQL that a dynamic element starts with. Every branch is taken to be there.
func opening(element string, attributes map[string]string) string {
	switch element {
	case "include":
		return includeMark + attributes["refid"]
	case "where", "set":
		return element
	case "selectKey":
		return ";"
	}
	return attributes["prefix"] + attributes["open"]
}

// start reads an element outside any statement, and returns the statement that it opens, if any.
func (m *mapping) start(element string, a map[string]string) *statement {
	switch element {
	case "mapper", "hibernate-mapping":
		m.namespace = a["namespace"] + a["package"]
	case "select", "insert", "update", "delete", "sql":
		m.statements = append(m.statements, &statement{kind: element, id: a["id"]})
		return m.statements[len(m.statements)-1]
	case "resultMap", "class", "subclass", "joined-subclass", "union-subclass":
		m.classes = append(m.classes, &mappedClass{name: a["type"] + a["name"], table: a["table"], isHibernate: element != "resultMap"})
	default:
		if last := len(m.classes) - 1; last >= 0 && a["column"] != "" {
			m.classes[last].columns = append(m.classes[last].columns, [2]string{a["column"], a["property"] + a["name"]})
		}
	}
	return nil
}

var placeholder = regexp.MustCompile(`[#$]\{[^}]*\}`)

// mostSQL bounds the text of a statement, whose fragments may include each other.
const mostSQL = 256 << 10

func (st *statement) write(text *strings.Builder, namespace string, fragments map[string]*statement, depth int) {
	for _, part := range st.parts {
		id, isInclude := strings.CutPrefix(part, includeMark)
		if fragment := cmp.Or(fragments[namespace+"."+id], fragments[id]); isInclude && fragment != nil && depth < 5 && text.Len() < mostSQL {
			fragment.write(text, namespace, fragments, depth+1)
		} else if text.WriteByte(' '); !isInclude {
			text.WriteString(placeholder.ReplaceAllString(part, "?"))
		}
	}
}

// scriptText returns the SQL of an annotation, in which MyBatis allows the elements of a mapper.
func scriptText(annotation string) string {
	if !strings.HasPrefix(strings.TrimSpace(annotation), "<script>") {
		return placeholder.ReplaceAllString(annotation, "?")
	}
	var text strings.Builder
	readMapping([]byte("<sql>" + annotation + "</sql>")).statements[0].write(&text, "", nil, 0)
	return text.String()
}

func (s *Store) readMappings(files []source.File) {
	var mappings []mapping
	fragments := map[string]*statement{}
	for _, f := range files {
		if !strings.HasSuffix(f.Name, ".xml") || !bytes.Contains(f.Data, []byte("<mapper")) && !bytes.Contains(f.Data, []byte("<hibernate-mapping")) {
			continue
		}
		m := readMapping(f.Data)
		for _, st := range m.statements {
			if st.kind == "sql" {
				fragments[m.namespace+"."+st.id] = st
			}
		}
		mappings = append(mappings, m)
	}
	for _, m := range mappings {
		s.addMapping(m, fragments)
	}
}

func (s *Store) addMapping(m mapping, fragments map[string]*statement) {
	mapper := s.nearest(m.namespace, nil)
	for _, mapped := range m.classes {
		if k := s.nearest(mapped.name, cmp.Or(mapper, &syntax.Class{Qualified: m.namespace})); k != nil {
			s.mapped[k] = append(s.mapped[k], mapped.columns...)
			if mapped.isHibernate {
				s.addEntity(k).mapsAll = true
				s.name(s.entities[k], cmp.Or(mapped.table, k.Name))
			}
		}
	}
	if mapper == nil {
		return
	}
	for _, st := range m.statements {
		if method := mapper.Method(st.id, -1); method != nil && st.kind != "sql" {
			var text strings.Builder
			st.write(&text, m.namespace, fragments, 0)
			s.statements[method] = text.String()
		}
	}
}

// bindTables finds the class of each table that has none: the one that most of the
// mappers' methods for that table take or return.
func (s *Store) bindTables() {
	type pair struct {
		table string
		class *syntax.Class
	}
	votes, tableOf := map[pair]int{}, map[*syntax.Class]string{}
	var pairs []pair
	for _, m := range s.program.Methods {
		statements := parse(s.statements[m])
		if len(statements) == 0 || len(statements[len(statements)-1].Tables) == 0 || !m.Class.IsInterface {
			continue
		}
		last, k, weight := statements[len(statements)-1], m.Returns.Content(), 1
		if len(last.Writes) > 0 && len(m.Params) == 1 {
			k, weight = m.Params[0].Type.Content(), 10 // what is written shows it best
		}
		if len(last.Tables) == 1 {
			tableOf[m.Class] = cmp.Or(tableOf[m.Class], last.Tables[0])
		}
		_, isMapped := s.mapped[k]
		if p := (pair{last.Tables[0], k}); k != nil && !k.IsEnum && !k.IsInterface && (len(last.Tables) == 1 || isMapped) {
			votes[p], pairs = votes[p]+weight, append(pairs, p)
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return votes[b] - votes[a] })
	bound := map[*syntax.Class]bool{}
	for _, p := range pairs {
		if s.byName[PlainName(p.table)] == nil && !bound[p.class] {
			s.name(s.addEntity(p.class), p.table)
		}
		bound[p.class] = true
	}
	for k, columns := range s.mapped {
		for i := 0; s.IsEntity(k) && i < len(columns); i++ {
			s.entities[k].alias(columns[i][0], s.entities[k].Attribute(columns[i][1]))
		}
	}
	for mapper, table := range tableOf {
		if tables := s.byName[PlainName(table)]; s.managed[mapper] == nil && tables != nil {
			s.managed[mapper] = tables[0].Class
		}
	}
}
