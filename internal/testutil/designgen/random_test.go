package designgen

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/model"
)

// fewSeeds is as many as the shorter property tests try.
const fewSeeds = 24

// A key that no random design has is a key that no property test meets.
func TestRandomUsesEveryKey(t *testing.T) {
	unused := map[string]bool{}
	collectKeys(reflect.TypeFor[model.Design](), "", unused)
	if !unused["types.methods.params.type"] {
		t.Fatalf("the keys found are %q", slices.Sorted(maps.Keys(unused)))
	}
	for seed := range uint64(fewSeeds) {
		strikeUsed(reflect.ValueOf(WithExcerpts(Random(seed, Options{Awkward: seed%2 == 0, Imported: true, Conditions: true}), seed)), "", unused)
	}
	for _, key := range slices.Sorted(maps.Keys(unused)) {
		t.Errorf("none of %d random designs has the key %s", fewSeeds, key)
	}
}

func TestRandomIsWellFormedAndRepeatable(t *testing.T) {
	for seed := range uint64(600) {
		o := Options{Awkward: seed%2 == 1, Imported: true, Conditions: seed%3 == 0, Size: 1 + int(seed%100/99*4)}
		d := Random(seed, o)
		if !reflect.DeepEqual(d, Random(seed, o)) {
			t.Errorf("seed %d gives two designs", seed)
		}
		if _, err := model.Resolve(d); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

// keyOf returns the path of a field's key, or "" if it is not in the file.
func keyOf(parent string, field reflect.StructField) string {
	key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	if key == "" || key == "-" {
		return ""
	}
	return strings.TrimPrefix(parent+"."+key, ".")
}

func collectKeys(t reflect.Type, path string, keys map[string]bool) {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map:
		collectKeys(t.Elem(), path, keys)
	case reflect.Struct:
		for field := range t.Fields() {
			if key := keyOf(path, field); key != "" {
				keys[key] = true
				collectKeys(field.Type, key, keys)
			}
		}
	}
}

// strikeUsed deletes the keys that have a value in v.
func strikeUsed(v reflect.Value, path string, keys map[string]bool) {
	switch v.Kind() {
	case reflect.Pointer:
		strikeUsed(v.Elem(), path, keys)
	case reflect.Slice, reflect.Map:
		for _, item := range v.Seq2() {
			strikeUsed(item, path, keys)
		}
	case reflect.Struct:
		for field, value := range v.Fields() {
			if key := keyOf(path, field); key != "" && !value.IsZero() {
				delete(keys, key)
				strikeUsed(value, key, keys)
			}
		}
	}
}
