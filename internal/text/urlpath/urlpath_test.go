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
