package project

import (
	"path"
	"regexp"

	"github.com/rolewright/rolewright/internal/importer/source"
)

// accessInXML finds the XML that maps routes or filters, or has rules.
var accessInXML = regexp.MustCompile(`intercept-url|security-constraint|filter-mapping|servlet-mapping|filterChainDefinitions|method-security`)

// Fault says why the rest of a file that may bear on access cannot be read, or returns nil.
// Other files are not judged: a tree is full of templates that are neither YAML nor XML.
func Fault(f source.File) (err error) {
	switch base, ext := path.Base(f.Name), path.Ext(f.Name); {
	case ext == ".xml" && accessInXML.Match(f.Data):
		_, err = readXML(f)
	case (ext == ".yml" || ext == ".yaml") && (settingsName.MatchString(base) || base == "sureness"+ext || configuresServer(f)):
		_, err = readYAML(f)
	}
	return err
}
