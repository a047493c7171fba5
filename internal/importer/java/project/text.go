package project

import (
	"bytes"
	"regexp"

	"github.com/rolewright/rolewright/internal/text/textfile"
)

var declaredEncoding = regexp.MustCompile(`^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)`)

// Text returns a file as UTF-8. One that is not Unicode is in the encoding that it declares
// as XML, or else in Latin-1, as Java reads properties. What fits neither becomes "?".
func Text(data []byte) []byte {
	text, err := textfile.Decode(data)
	if textfile.IsLegacy(data) {
		encoding := "latin1"
		if match := declaredEncoding.FindSubmatch(data); match != nil {
			encoding = string(match[1])
		}
		text, err = textfile.DecodeAs(data, encoding)
	}
	if err != nil {
		return bytes.ToValidUTF8(data, []byte("?"))
	}
	return text
}
