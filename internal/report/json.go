package report

import (
	"bytes"
	"encoding/json"
	"io"
	"iter"
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/text/visible"
)

// bySubject is a JSON report with an entry for each node and then each user. It is
// written an entry at a time, because the whole can run to gigabytes.
type bySubject struct {
	entries iter.Seq2[analysis.Subject, any]
	// These are of a difference.
	parts     []partJSON
	endpoints []analysis.EndpointChange
	abridged  bool
}

func streamed[T any](each func(func(analysis.Subject, T) bool)) bySubject {
	return bySubject{entries: func(yield func(analysis.Subject, any) bool) {
		each(func(s analysis.Subject, entry T) bool { return yield(s, entry) })
	}}
}

// MarshalJSON holds the whole report in memory, which [Write] does not.
func (b bySubject) MarshalJSON() ([]byte, error) {
	var text bytes.Buffer
	err := writeJSON(&text, b)
	return text.Bytes(), err
}

// findingList is the JSON report of a check. It is written a finding at a time.
type findingList struct {
	count         int
	entry         func(i int) any
	untried, gaps int
	gone          []string // nil unless the design was compared with code
}

// jsonWriter keeps the first error, and then writes nothing more.
type jsonWriter struct {
	out io.Writer
	err error
}

func (w *jsonWriter) text(text string) {
	if w.err == nil {
		_, w.err = io.WriteString(w.out, text)
	}
}

func (w *jsonWriter) value(value any, indent string) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent(indent, "  ")
	encoder.SetEscapeHTML(false)
	if w.err == nil {
		w.err = encoder.Encode(value)
	}
	if w.err == nil {
		w.text(visible.JSON(strings.TrimSuffix(text.String(), "\n")))
	}
}

func (w *jsonWriter) subjects(report bySubject) {
	w.text("{\n  \"roles\": {")
	users, separator, end := false, "", "}"
	startUsers := func() {
		w.text(end + ",\n  \"users\": {")
		users, separator, end = true, "", "}"
	}
	for s, entry := range report.entries {
		if s.User && !users {
			startUsers()
		}
		w.text(separator + "\n    ")
		w.value(s.Name, "")
		w.text(": ")
		if w.value(entry, "    "); w.err != nil {
			return
		}
		separator, end = ",", "\n  }"
	}
	if !users {
		startUsers()
	}
	w.text(end)
	if len(report.parts) > 0 {
		w.member("parts", report.parts)
	}
	if report.endpoints != nil {
		w.member("endpoints", report.endpoints)
	}
	if report.abridged {
		w.member("abridged", true)
	}
	w.text("\n}")
}

func (w *jsonWriter) findings(report findingList) {
	w.text("{\n  \"findings\": [")
	separator, end := "", "]"
	for i := 0; i < report.count && w.err == nil; i++ {
		w.text(separator + "\n    ")
		w.value(report.entry(i), "    ")
		separator, end = ",", "\n  ]"
	}
	w.text(end)
	w.member("fixes_untried", report.untried)
	if report.gaps > 0 {
		w.member("gaps", report.gaps)
	}
	if report.gone != nil {
		w.member("gone", report.gone)
	}
	w.text("\n}")
}

// member adds a key to the outermost object, which has one already.
func (w *jsonWriter) member(key string, value any) {
	w.text(",\n  \"" + key + "\": ")
	w.value(value, "  ")
}

func writeJSON(out io.Writer, value any) error {
	w := jsonWriter{out: out}
	switch value := value.(type) {
	case bySubject:
		w.subjects(value)
	case findingList:
		w.findings(value)
	default:
		w.value(value, "")
	}
	w.text("\n")
	return w.err
}
