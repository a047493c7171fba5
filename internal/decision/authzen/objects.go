package authzen

import (
	"fmt"
	"maps"

	"github.com/rolewright/rolewright/internal/text/textfile"
)

// MaxObjectsSize is the size in bytes of the largest list of objects.
const MaxObjectsSize = 256 << 20

// Objects holds the properties of an application's objects, by type and id. It fills in
// what a request lacks, and answers resource searches.
type Objects map[string]map[string]map[string]any

// ParseObjects reads a JSON list of {type, id, properties}.
func ParseObjects(data []byte) (Objects, error) {
	if len(data) > MaxObjectsSize {
		return nil, fmt.Errorf("it is longer than the limit of %d MiB", MaxObjectsSize>>20)
	}
	data, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	var list []struct {
		Type       string         `json:"type"`
		ID         string         `json:"id"`
		Properties map[string]any `json:"properties"`
	}
	if err := unmarshal(data, "the file", &list); err != nil {
		return nil, err
	}
	objects := Objects{}
	for i, o := range list {
		if _, repeated := objects[o.Type][o.ID]; repeated {
			return nil, fmt.Errorf("item %d: the %s %q comes twice", i, clip(o.Type), clip(o.ID))
		} else if o.Type == "" || o.ID == "" {
			return nil, fmt.Errorf("item %d needs a type and an id", i)
		}
		if objects[o.Type] == nil {
			objects[o.Type] = map[string]map[string]any{}
		}
		objects[o.Type][o.ID] = o.Properties
	}
	return objects, nil
}

// complete returns the properties that a request gives an object, with the known ones that it lacks.
func (o Objects) complete(typeName, id string, given map[string]any) map[string]any {
	known := o[typeName][id]
	if len(known) == 0 {
		return given
	} else if len(given) == 0 {
		return known
	}
	all := maps.Clone(known)
	maps.Copy(all, given)
	return all
}
