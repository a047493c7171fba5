package kubernetes

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/textfile"
)

var (
	helmAction  = regexp.MustCompile(`\{\{-? *([.$]|/\*|(include|template|if|range|with|define|tpl|toYaml|printf|default) )`)
	aboutAccess = regexp.MustCompile(`(?i)rbac\.authorization|kind\W+(cluster)?role`)
	// A document ends at a line of dashes, and Helm prints its notes after the last.
	documentStart = regexp.MustCompile(`(?m)^(---([ \t\r].*)?|NOTES:\r?)$`)
	codeFence     = regexp.MustCompile("(?m)^```\\w*") // left over from a copy out of Markdown
	yamlAnchor    = regexp.MustCompile(`(^|[\s\[{,])&\S`)
)

const isTemplate = `this is a Helm template, and is left out; import the output of "helm template" instead`

// readFile reads each document of a file that can be read, as one odd document
// should not hide the others.
func (c *cluster) readFile(f source.File, alone bool) {
	roots, err := c.ReadYAML(f.Data)
	if err != nil {
		text, undecodable := textfile.Decode(f.Data)
		aside := !alone && !aboutAccess.Match(bytes.ReplaceAll(f.Data, []byte{0}, nil)) // enough to find ASCII in UTF-16
		var fault *textfile.Error
		switch {
		case aside && helmAction.Match(text):
			c.others++
		case aside:
			c.Notef(f.At(0), "this is not valid YAML or JSON; it names no role or binding, and was passed over")
		case undecodable != nil || errors.As(err, &fault) && fault.OverLimit:
			c.Fail(f, err)
		default:
			roots = c.readPieces(f, text, alone)
		}
	}
	for _, root := range roots {
		c.dropRepeatedKeys(f, root)
		c.readObject(c.Document(f, root), "")
	}
}

// readPieces parses the documents of a file one by one.
func (c *cluster) readPieces(f source.File, text []byte, alone bool) (roots []*yaml.Node) {
	const mostWithAnchors = 100 // each may expand as far as a whole file may
	pieces := splitDocuments(codeFence.ReplaceAll(text, []byte("---")))
	linesBefore, anchored := 0, 0
	for _, piece := range pieces {
		found, err := c.ReadYAML(piece)
		if yamlAnchor.Match(piece) {
			if anchored++; anchored > mostWithAnchors {
				found, err = nil, errors.New("too many documents have anchors, in a file that is not valid as a whole")
			}
		}
		for _, root := range found {
			moveDown(root, linesBefore)
		}
		roots = append(roots, found...)
		if err != nil {
			c.gapUnreadable(f, piece, linesBefore, err, alone && len(pieces) == 1)
		}
		linesBefore += bytes.Count(piece, []byte("\n"))
	}
	return roots
}

func (c *cluster) gapUnreadable(f source.File, piece []byte, linesBefore int, err error, only bool) {
	at, message := f.At(linesBefore+1), err.Error()
	if fault, ok := errors.AsType[*textfile.Error](err); ok {
		at.Line, message = linesBefore+max(1, fault.Line), fault.Message
	}
	action := helmAction.FindIndex(piece)
	switch {
	case action != nil && (only || aboutAccess.Match(piece)):
		c.Gapf(f.At(linesBefore+1+bytes.Count(piece[:action[0]], []byte("\n"))), isTemplate)
	case only || aboutAccess.Match(piece):
		c.Gapf(at, "this document is left out: %s", message)
	case action == nil && !bytes.HasPrefix(piece, []byte("NOTES:")):
		c.Notef(at, "this document is not valid YAML or JSON; it names no role or binding, and was passed over")
	}
}

// splitDocuments cuts text into JSON values that follow each other, or else into YAML documents.
func splitDocuments(text []byte) (pieces [][]byte) {
	start := 0
	for decoder := json.NewDecoder(bytes.NewReader(text)); bytes.HasPrefix(bytes.TrimSpace(text[start:]), []byte("{")) && decoder.Decode(new(json.RawMessage)) == nil; {
		end := int(decoder.InputOffset())
		pieces, start = append(pieces, text[start:end]), end
	}
	rest := text[start:]
	start = 0
	for _, mark := range documentStart.FindAllIndex(rest, -1) {
		if mark[0] > 0 {
			pieces, start = append(pieces, rest[start:mark[0]]), mark[0]
		}
	}
	return append(pieces, rest[start:])
}

func moveDown(n *yaml.Node, lines int) {
	n.Line += lines
	for _, child := range n.Content {
		moveDown(child, lines)
	}
}

// dropRepeatedKeys keeps the last value of a key that a mapping repeats, as kubectl does.
func (c *cluster) dropRepeatedKeys(f source.File, root *yaml.Node) {
	var visit func(n *yaml.Node)
	visit = func(n *yaml.Node) {
		if n.Kind == yaml.MappingNode {
			c.keepLast(f, n)
		}
		for _, child := range n.Content {
			visit(child)
		}
	}
	visit(root)
}

// decisive are the keys of which a value that is lost may be access that is lost.
var decisive = []string{"rules", "roleRef", "subjects", "verbs", "apiGroups", "resourceNames", "nonResourceURLs", "aggregationRule"}

func (c *cluster) keepLast(f source.File, mapping *yaml.Node) {
	last, repeats := make(map[string]int, len(mapping.Content)/2), false
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		_, repeated := last[mapping.Content[i].Value]
		last[mapping.Content[i].Value], repeats = i, repeats || repeated
	}
	if !repeats {
		return
	}
	_, isSubject := last["kind"]
	_, isObject := last["metadata"]
	matters := isSubject && !isObject || slices.ContainsFunc(decisive, func(key string) bool { _, has := last[key]; return has })
	var kept []*yaml.Node
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		key, value := mapping.Content[i], mapping.Content[i+1]
		if winner := last[key.Value]; winner == i || key.Tag == "!!merge" {
			kept = append(kept, key, value)
		} else if matters && !sameNodes(value, mapping.Content[winner+1]) {
			c.Gapf(f.At(mapping.Content[winner].Line), `a key is given twice here, and only its last value counts, as for kubectl; is a line of "---" or a "-" missing before it?`)
			matters = false
		}
	}
	mapping.Content = kept
}

func sameNodes(a, b *yaml.Node) bool {
	return a.Kind == b.Kind && a.Value == b.Value && slices.EqualFunc(a.Content, b.Content, sameNodes)
}
