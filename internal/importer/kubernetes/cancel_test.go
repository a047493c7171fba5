package kubernetes

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/rolewright/rolewright/internal/importer/source"
)

// impatient is a context that ends once it has been asked so often.
type impatient struct {
	context.Context
	left *int
}

func (c impatient) Err() error {
	if *c.left--; *c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestAnImportCanBeStoppedAtEachRole(t *testing.T) {
	const roles, passes, never = 100, 3, 1 << 30
	var text []byte
	for i := range roles {
		text = fmt.Appendf(text, "---\napiVersion: rbac.authorization.k8s.io/v1\nkind: Role\nmetadata: {name: r%d}\nrules: [{apiGroups: [x.io], resources: [things], verbs: [get]}]\n", i)
	}
	in, left := source.Input{Files: []source.File{{Name: "roles.yaml", Data: text}}}, never
	_, err := Import(impatient{t.Context(), &left}, in)
	asked := never - left
	if err != nil || asked < passes*roles {
		t.Fatalf("it asked %d times, and ended with %v", asked, err)
	}
	for step := 0; step < asked; step += roles / 2 {
		left = step
		if _, err := Import(impatient{t.Context(), &left}, in); !errors.Is(err, context.Canceled) {
			t.Errorf("stopped at step %d, it ended with %v", step, err)
		}
	}
}
