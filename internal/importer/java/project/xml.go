package project

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// Element is an XML element, without namespaces. Its methods may be called on nil, which is empty.
type Element struct {
	Name       string
	Attributes map[string]string
	Children   []*Element
	At         model.Position

	text []byte
}

const maxDepth = 100

// NewXMLDecoder returns a lenient decoder of text that is UTF-8, whatever it declares.
func NewXMLDecoder(data []byte) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.Strict = false
	decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil }
	return decoder
}

// ParseXML returns a nameless element that holds a file's root. It stops at the first
// [Fault], with what it has read. It fetches no entity.
func ParseXML(f source.File) *Element {
	root, _ := readXML(f)
	return root
}

func readXML(f source.File) (*Element, error) {
	decoder := NewXMLDecoder(f.Data)
	open := []*Element{{}}
	for len(open) <= maxDepth {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return open[0], nil
		} else if err != nil {
			return open[0], err
		}
		switch last := open[len(open)-1]; token := token.(type) {
		case xml.StartElement:
			e := &Element{Name: token.Name.Local, Attributes: map[string]string{}, At: f.At(line)}
			for _, attribute := range token.Attr {
				e.Attributes[attribute.Name.Local] = attribute.Value
			}
			last.Children, open = append(last.Children, e), append(open, e)
		case xml.EndElement:
			open = open[:max(1, len(open)-1)]
		case xml.CharData:
			last.text = append(last.text, token...)
		}
	}
	return open[0], fmt.Errorf("it is nested more than %d deep", maxDepth)
}

// All returns the elements of a name at any depth, in the file's order.
func (e *Element) All(name string) (found []*Element) {
	if e == nil {
		return nil
	}
	for _, child := range e.Children {
		if child.Name == name {
			found = append(found, child)
		}
		found = append(found, child.All(name)...)
	}
	return found
}

// Child returns the first child of a name, or nil.
func (e *Element) Child(name string) *Element {
	for i := 0; e != nil && i < len(e.Children); i++ {
		if e.Children[i].Name == name {
			return e.Children[i]
		}
	}
	return nil
}

// Text returns the element's own text, trimmed.
func (e *Element) Text() string {
	if e == nil {
		return ""
	}
	return strings.TrimSpace(string(e.text))
}

// Value returns the attribute of a name, or else the text of the child of that name.
func (e *Element) Value(name string) string {
	if e != nil && e.Attributes[name] != "" {
		return e.Attributes[name]
	}
	return e.Child(name).Text()
}

// Texts returns the text of each of [Element.All].
func (e *Element) Texts(name string) (texts []string) {
	for _, found := range e.All(name) {
		texts = append(texts, found.Text())
	}
	return texts
}
