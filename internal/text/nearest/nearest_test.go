package nearest

import (
	"slices"
	"testing"
)

func TestAHintSaysHowNamesThatLookAlikeDiffer(t *testing.T) {
	for typed, want := range map[string]string{
		"Gerant":       `; did you mean "Gérant"?`,
		"Ge\u0301rant": `; did you mean "Gérant", whose accents are encoded in another way?`,
		"Pharmacist":   "",
	} {
		if got := Hint(typed, slices.Values([]string{"Gérant"})); got != want {
			t.Errorf("%+q: got %q, want %q", typed, got, want)
		}
	}
}
