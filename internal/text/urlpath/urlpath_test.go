package urlpath_test

import (
	"testing"

	"github.com/rolewright/rolewright/internal/text/urlpath"
)

func TestShapeAndResource(t *testing.T) {
	for path, want := range map[string][2]string{
		"/users":                        {"/users", "/users"},
		"/users/":                       {"/users/", "/users"},
		"/users/{id}/keys":              {"/users/*/keys", "/users"},
		"/{tenant}/devices/{id}":        {"/*/devices/*", "/*/devices"},
		"/users/:id":                    {"/users/*", "/users"},
		"/users/{id:[0-9]{1,3}}":        {"/users/*", "/users"},
		"/files/{path...}":              {"/files/**", "/files"},
		"/files/*path":                  {"/files/**", "/files"},
		"/files/{*path}":                {"/files/**", "/files"},
		"/v1/{name=users/*}/keys":       {"/v1/users/*/keys", "/v1/users"},
		"/v1/{name=users/*}:deactivate": {"/v1/users/*:deactivate", "/v1/users"},
	} {
		if got := [2]string{urlpath.Shape(path), urlpath.Resource(path)}; got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
}

func TestWhichPathsCoverOrOverlapOthers(t *testing.T) {
	for _, c := range []struct {
		a, b             string
		covers, overlaps bool
	}{
		{"/o/{id}", "/o/:key", true, true},
		{"/o/{id}", "/o/new", true, true},
		{"/o/new", "/o/{id}", false, true},
		{"/o/*", "/o/{id}/keys", true, true},
		{"/o/{id}", "/o/*", false, true},
		{"/o/**", "/o", true, true},
		{"/{kind}/new", "/o/{id}", false, true},
		{"/o/{name}.json", "/o/all.json", true, true},
		{"/o/{name}.json", "/o/all.xml", false, false},
		{"/o/{id}", "/o/", false, false},
		{"/o/{id}", "/o/{id}/keys", false, false},
		{"/o/*", "/p/*", false, false},
	} {
		a, b := urlpath.Split(c.a), urlpath.Split(c.b)
		if a.Covers(b) != c.covers || a.Overlaps(b) != c.overlaps || b.Overlaps(a) != c.overlaps {
			t.Errorf("%s and %s: covers is %v, and overlaps %v and %v", c.a, c.b, a.Covers(b), a.Overlaps(b), b.Overlaps(a))
		}
	}
}
