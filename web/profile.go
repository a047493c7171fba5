package web

import (
	"strconv"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/ui/drawing"
	"github.com/rolewright/rolewright/internal/ui/profile"
	"github.com/rolewright/rolewright/model"
)

// ProfileView is a part's profile.
type ProfileView struct {
	*profile.Profile
	Picture *drawing.Picture               // of its surroundings, if it has any
	Who     []*analysis.BriefAuthorization // for each of its Targets
	// For a node or a user.
	Reach       []*profile.TypeReach
	Suggestions []profile.Suggestion
	AllowedIf   []analysis.ConditionalGrant // the operations that only some requests may invoke
	MayReach    analysis.Reach              // what those lead to, with the allowed ones
}

// How much of each list a profile shows; the rest is a click away.
const (
	profileNames    = 24
	profileReachers = 12
	profileTypes    = 15
	profileFindings = 5
	profileClaims   = 5
)

func (v ProfileView) isSubject() bool { return v.Kind == profile.Role || v.Kind == profile.User }

func (v ProfileView) head(f Frame) Head {
	h := Head{Title: v.Name, Lead: v.Description, Actions: profileActions(f, v), Styles: []string{"workbench.css"}}
	switch v.Kind {
	case profile.Role, profile.User, profile.Relationship:
		h.Section = string(v.Kind) + "s"
		h.Crumbs = []Link{{map[profile.Kind]string{profile.Role: "Roles", profile.User: "Users", profile.Relationship: "Relationships"}[v.Kind], f.To(h.Section)}}
	default:
		h.Section, h.Crumbs = "types", []Link{{"Object types", f.To("types")}}
	}
	if v.Kind == profile.Method || v.Kind == profile.Attribute {
		owner := model.ParseReference(v.Name).Type
		h.Crumbs = append(h.Crumbs, Link{owner, f.ProfileURL(PartType, owner)})
	}
	return h
}

// stats counts what a node or user reaches.
func (v ProfileView) stats() (allowed, reached, reads, writes int) {
	for _, t := range v.Reach {
		allowed, reached, reads, writes = allowed+len(t.Allowed), reached+len(t.Reached), reads+len(t.Reads), writes+len(t.Writes)
	}
	return allowed, reached, reads, writes
}

// profileLinks returns where the names of a kind lead, or nil.
func profileLinks(f Frame, kind profile.Kind) func(string) string {
	switch kind {
	case profile.Text:
		return nil
	case profile.Selector:
		return func(selector string) string {
			if _, err := f.Design.Index.FindOperation(selector); err == nil {
				return f.ProfileURL(PartMethod, selector)
			}
			return f.WhoURL(selector)
		}
	case profile.Exclusion, profile.Tool:
		return func(name string) string { return f.To(string(kind)+"s", "q", name) }
	}
	return f.Profiles(PartKind(kind))
}

func profileTone(l profile.List) Tone {
	if l.Denying {
		return Bad
	}
	return ""
}

func (v ProfileView) reachTitle() string {
	if len(v.AllowedIf) > 0 {
		return "What it reaches whatever the request says"
	}
	return "What it reaches"
}

func profileUsersIf(a *analysis.BriefAuthorization) (names []string) {
	for _, user := range a.Users {
		if user.If != "" {
			names = append(names, user.Name)
		}
	}
	return names
}

func profilePageKey(i int) string { return "page-" + strconv.Itoa(i+1) }

func profileUsers(a *analysis.BriefAuthorization, access analysis.Access) (names []string) {
	for _, user := range a.Users {
		if user.Access == access && user.If == "" {
			names = append(names, user.Name)
		}
	}
	return names
}
