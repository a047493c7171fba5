package importer

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

func TestAnImportStopsAtAnyRoleAndSoDoWritingAndMergingIt(t *testing.T) {
	const roles = 30
	each := func(format, separator string) string {
		lines := make([]string, roles)
		for i := range lines {
			lines[i] = fmt.Sprintf(format, i)
		}
		return strings.Join(lines, separator)
	}
	for name, files := range map[string][]source.File{
		"kubernetes": {file("roles.yaml", each("apiVersion: rbac.authorization.k8s.io/v1\nkind: Role\nmetadata: {name: r%d}\nrules: [{apiGroups: [x.io], resources: [things], verbs: [get]}]", "\n---\n"))},
		"keycloak":   {file("realm.json", `{"realm": "shop", "roles": {"realm": [`+each(`{"name": "r%d"}`, ",")+"]}}")},
		"casbin":     {file("policy.csv", each("p, r%[1]d, data%[1]d, read\ng, u%[1]d, r%[1]d", "\n")), file("model.conf", roleModel)},
		"matrix":     {file("sheet.csv", "user,permission\n"+each("u%[1]d,App.p%[1]d", "\n"))},
	} {
		t.Run(name, func(t *testing.T) {
			kind, _ := Find(name)
			fixture.StopsAnywhere(t, 4*roles, func(ctx context.Context) error { _, err := kind.FromUpload(ctx, files, Request{}); return err })
			fixture.StopsAnywhere(t, roles, func(ctx context.Context) error { _, err := kind.read(ctx, source.Input{Files: files}); return err })

			imported := mustUpload(t, name, files...).Design
			fixture.StopsAnywhere(t, roles, func(ctx context.Context) error { _, err := Marshal(ctx, imported); return err })

			// A rename that fails is only a note, and one that is stopped must not pass for that.
			edited := imported.Clone()
			if _, err := edit.Rename(t.Context(), edited, model.Path{"roles", edited.Roles[0].Name}, "Renamed", edit.Keep); err != nil {
				t.Fatal(err)
			}
			fixture.StopsAnywhere(t, roles, func(ctx context.Context) error { _, _, err := Merge(ctx, edited, imported); return err })
		})
	}
}
