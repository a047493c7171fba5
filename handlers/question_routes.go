package handlers

import (
	"net/http"
	"strconv"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/design/suggest"
	"github.com/rolewright/rolewright/web"
)

func init() {
	designRoutes(
		get("/can", mayView, asking(showCapability)),
		get("/who", mayView, asking(showAuthorization)),
		get("/why", mayView, asking(showExplanation)),
		get("/search", mayView, showSearch),
		get("/search/suggest", mayView, suggestHits),
		get("/suggest", mayView, suggestNames),
	)
}

// askedSubject returns the user or role that the address names, and the parameter that does.
func (c *call) askedSubject() (subject analysis.Subject, key string) {
	if name := c.value("user"); name != "" {
		return analysis.User(name), "user"
	}
	return analysis.Role(c.value("role")), "role"
}

// questionFault words the error of a question, all of which are about a name in it.
func questionFault(err error) (status int, fault string) {
	if err == nil {
		return http.StatusOK, ""
	}
	return http.StatusNotFound, sentence(err.Error())
}

func showCapability(c *call) (err error) {
	var capability *analysis.Capability
	if subject, _ := c.askedSubject(); subject.Name != "" {
		capability, err = c.rev.Can(subject)
	}
	status, fault := questionFault(err)
	return c.render(status, web.CanPage(c.frame(), capability, fault))
}

func showAuthorization(c *call) (err error) {
	var authorization *analysis.BriefAuthorization
	if target := c.value("target"); target != "" {
		authorization, err = c.rev.BriefWho(target)
	}
	status, fault := questionFault(err)
	return c.render(status, web.WhoPage(c.frame(), authorization, fault))
}

func showSearch(c *call) error {
	f := c.frame()
	return c.render(http.StatusOK, web.SearchPage(f, web.Paginate(f, web.Search(c.rev.Design, c.value("q")), web.PageSize)))
}

// maxSuggestions is the length of a picker's list.
const maxSuggestions = 40

func suggestHits(c *call) error {
	links := web.Frame{Design: &web.DesignInfo{ID: strconv.FormatInt(c.id, 10), Index: c.rev.Index}} // c.frame would take the flash
	hits := web.Search(c.rev.Design, c.value("q"))
	suggestions := []suggest.Suggestion{}
	for _, hit := range hits[:min(len(hits), maxSuggestions)] {
		suggestions = append(suggestions, suggest.Suggestion{Value: hit.Name, Note: string(hit.Kind), URL: hit.URL(links)})
	}
	return c.json(http.StatusOK, suggestions)
}

func suggestNames(c *call) error {
	return c.json(http.StatusOK, suggest.Find(c.rev.Index, suggest.Source(c.value("source")), c.value("scope"), c.value("q"), maxSuggestions))
}
