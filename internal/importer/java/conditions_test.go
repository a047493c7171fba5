package java

import (
	"testing"

	"github.com/rolewright/rolewright/internal/importer/java/project"
)

func TestOnlySimpleExpressionsOnSettingsAreDecided(t *testing.T) {
	app := &application{settings: project.ReadSettings(nil, nil)}
	for expression, want := range map[string]truth{
		"${on:true}": yes, "!${on:true}": no, "'${mode:a}' == 'a'": yes, "'${mode:a}' == 'b'": no, "${on}": maybe,
		"'${mode:a}' == 'a' or '${mode:a}' == 'b'": maybe, "${on:true} && ${up:true}": maybe,
	} {
		if got := app.meets(expression); got != want {
			t.Errorf("%s: got %d, want %d", expression, got, want)
		}
	}
}
