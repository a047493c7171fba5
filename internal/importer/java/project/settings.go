package project

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
)

// Settings are the properties that an application has if nothing is set from outside.
// Keys match as in Spring Boot, whatever their case, hyphens and underscores.
type Settings struct {
	// Profiles are the active ones. If ProfilesOpen, the deployment names more.
	Profiles     []string
	ProfilesOpen bool

	entries []Entry
	byKey   map[string]int // positions in entries
}

var (
	mavenProperty = regexp.MustCompile(`(:\s+|- |,\s*)@([\w.-]+)@`)
	settingsName  = regexp.MustCompile(`^(?:application|bootstrap)(?:-(.+))?\.(?:properties|ya?ml)$`)
	relaxed       = strings.NewReplacer("-", "", "_", "", `"`, "")
)

func canonical(key string) string { return relaxed.Replace(strings.ToLower(key)) }

// ReadSettings reads the settings of modules, of which the first prevails. After the
// files that Spring Boot knows, it reads those whose base names are in also.
func ReadSettings(modules []*Module, also []string) *Settings {
	type document struct {
		profile string
		entries []Entry
	}
	var known, others []document
	for _, m := range modules {
		for _, f := range m.Packaged() {
			base := path.Base(f.Name)
			match := settingsName.FindStringSubmatch(base)
			if match == nil && !slices.Contains(also, base) && !configuresServer(f) {
				continue
			}
			for _, entries := range slices.Backward(Documents(f)) { // a file's last document prevails
				if own := newSettings(entries); match == nil {
					others = append(others, document{"", entries})
				} else {
					known = append(known, document{cmp.Or(match[1], own.Text("spring.config.activate.on-profile"), own.Text("spring.profiles")), entries})
				}
			}
		}
	}
	var common, specific [][]Entry
	for _, d := range append(known, others...) {
		if d.profile == "" {
			common = append(common, d.entries)
		}
	}
	base := newSettings(common...)
	base.activate()
	slices.SortStableFunc(known, func(x, y document) int { // and so does the last profile
		return cmp.Compare(slices.Index(base.Profiles, y.profile), slices.Index(base.Profiles, x.profile))
	})
	for _, d := range known {
		if d.profile != "" && base.Accepts(d.profile) {
			specific = append(specific, d.entries)
		}
	}
	s := newSettings(append(specific, common...)...)
	s.Profiles, s.ProfilesOpen = base.Profiles, base.ProfilesOpen
	return s
}

var serverKeys = regexp.MustCompile(`(?m)^(server|spring):\s*$`)

// configuresServer finds the file of an application that has changed spring.config.name.
func configuresServer(f source.File) bool {
	return path.Base(path.Dir(f.Name)) == "resources" && strings.HasPrefix(path.Ext(f.Name), ".y") && len(serverKeys.FindAll(f.Data, 2)) == 2
}

var listItem = regexp.MustCompile(`\[\d+\].*`)

// newSettings merges documents, of which the first prevails. A list comes whole from one of them.
// Within a document, the last value of a key counts, or the one for Quarkus's profile "prod".
func newSettings(documents ...[]Entry) *Settings {
	s := &Settings{byKey: map[string]int{}}
	setBy, forProd := map[string]int{}, map[string]bool{}
	for document, entries := range documents {
		for _, e := range entries {
			var isForProd bool
			e.Key, isForProd = strings.CutPrefix(e.Key, "%prod.")
			key := canonical(e.Key)
			property := listItem.ReplaceAllString(key, "")
			if first, isSet := setBy[property]; isSet && first != document || forProd[key] && !isForProd {
				continue
			}
			setBy[property], forProd[key] = document, isForProd
			if i, isSet := s.byKey[key]; isSet {
				s.entries[i] = e
			} else {
				s.byKey[key], s.entries = len(s.entries), append(s.entries, e)
			}
		}
	}
	return s
}

func (s *Settings) entry(key string) (Entry, bool) {
	if i, isSet := s.byKey[canonical(key)]; isSet {
		return s.entries[i], true
	}
	return Entry{}, false
}

// Get returns a key's value, with its placeholders resolved as far as they can be.
func (s *Settings) Get(key string) (value string, ok bool) {
	e, ok := s.entry(key)
	value, _ = s.Resolve(e.Value)
	return value, ok
}

// Text returns the value of the first of the keys that is set and has no open placeholder, or "".
func (s *Settings) Text(keys ...string) string {
	for _, key := range keys {
		if value, ok := s.Get(key); ok && !strings.Contains(value, "${") {
			return value
		}
	}
	return ""
}

// List returns a key's items, whether they are a list or are separated by commas.
func (s *Settings) List(key string) (items []string) {
	value, _ := s.Get(key)
	for item := range strings.SplitSeq(value, ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	for _, e := range s.Under(key) {
		if strings.HasPrefix(e.Key, "[") && strings.Index(e.Key, "]") == len(e.Key)-1 {
			items = append(items, e.Value)
		}
	}
	return items
}

// Under returns the entries below a key, in order, with the rest of their keys as they are written.
func (s *Settings) Under(key string) (entries []Entry) {
	prefix := canonical(key)
	for _, e := range s.entries {
		if !strings.HasPrefix(canonical(e.Key), prefix) {
			continue
		}
		for i, c := range e.Key {
			if (c == '.' || c == '[') && canonical(e.Key[:i]) == prefix {
				e.Key = strings.TrimPrefix(e.Key[i:], ".")
				e.Value, _ = s.Resolve(e.Value)
				entries = append(entries, e)
				break
			}
		}
	}
	return entries
}

// Resolve replaces each ${key} and ${key:default} in a text. It leaves those that have
// no value, and reports whether there were none.
func (s *Settings) Resolve(text string) (resolved string, complete bool) {
	const mostReplacements, longest = 64, 1 << 16
	complete = true
	for from, n := 0, 0; ; n++ {
		start := strings.Index(text[from:], "${")
		if start < 0 {
			return text, complete
		}
		start += from
		end := closingBrace(text, start+1)
		if end < 0 || n == mostReplacements || len(text) > longest {
			return text, false
		}
		key, fallback, hasFallback := strings.Cut(text[start+2:end], ":")
		switch e, ok := s.entry(key); {
		case ok && !strings.Contains(e.Value, "${"+key+"}") && !strings.Contains(e.Value, "${"+key+":"):
			text, from = text[:start]+e.Value+text[end+1:], start
		case hasFallback:
			text, from = text[:start]+fallback+text[end+1:], start
		default:
			from, complete = end, false
		}
	}
}

func closingBrace(text string, open int) int {
	depth := 0
	for i := open; i < len(text); i++ {
		switch text[i] {
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return -1
}
