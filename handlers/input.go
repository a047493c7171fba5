package handlers

import (
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const uploadMemory = 16 << 20 // the rest of a form's files wait in temporary files

// readForm parses the query and, except in a route for programs, the body.
func (c *call) readForm() (err error) {
	if c.route.machine {
		c.r.Form, err = url.ParseQuery(c.r.URL.RawQuery)
	} else if err = c.r.ParseForm(); err == nil {
		if err = c.r.ParseMultipartForm(uploadMemory); errors.Is(err, http.ErrNotMultipart) {
			err = nil
		}
	}
	if err != nil {
		return unreadable(err)
	}
	for name, values := range c.r.Form {
		for _, value := range values {
			if !utf8.ValidString(value) || strings.ContainsRune(value, 0) {
				return badRequest("The field %q is not UTF-8 text.", name)
			}
		}
	}
	return nil
}

func unreadable(err error) error {
	if over, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return failWith(http.StatusRequestEntityTooLarge, "The request is larger than the limit of %d MB.", over.Limit>>20)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return failWith(http.StatusRequestTimeout, "The request took too long to arrive.")
	}
	return badRequest("The request cannot be read: %v.", err)
}

// value returns a field of the form or of the query string, exactly as it was sent.
func (c *call) value(name string) string { return c.r.Form.Get(name) }

// values returns all the fields of one name.
func (c *call) values(name string) []string { return c.r.Form[name] }

// number returns a field that holds a whole number, or else fallback.
func (c *call) number(name string, fallback int) int {
	n, err := strconv.ParseInt(c.value(name), 10, 32)
	if err != nil {
		return fallback
	}
	return int(n)
}

// flag reports whether a field is set: by a ticked box, or to "true" or "1".
func (c *call) flag(name string) bool {
	set, _ := strconv.ParseBool(c.value(name))
	return set || c.value(name) == "on"
}

// body returns the body of a request to a route for programs.
func (c *call) body() ([]byte, error) {
	data, err := io.ReadAll(c.r.Body)
	if err != nil {
		return nil, unreadable(err)
	}
	return data, nil
}

// uploaded is a file from a form. Its name is the client's word, and never a path to write to.
type uploaded struct {
	Name string
	Data []byte
}

// These follow a file's field in the names of the fields that send it a second time.
const resentName, resentData = ".resent-name", ".resent-data"

// resend returns the fields that send some files again, so that [call.files] finds them in their field.
func resend(field string, files []uploaded) url.Values {
	fields := url.Values{}
	for _, file := range files {
		fields.Add(field+resentName, file.Name)
		fields.Add(field+resentData, carry(file.Data))
	}
	return fields
}

// resent returns the files that [resend] put into a form.
func (c *call) resent(field string) (files []uploaded, err error) {
	names, left := c.values(field+resentName), maxUpload
	if len(names) != len(c.values(field+resentData)) {
		return nil, errNotCarried
	}
	for i, packed := range c.values(field + resentData) {
		data, err := c.unpackCarried(packed, left)
		if err != nil {
			return nil, err
		}
		files, left = append(files, uploaded{names[i], data}), left-len(data)
	}
	return files, nil
}

// files returns the files uploaded in a field or else sent again for it, which may be none.
func (c *call) files(field string) (files []uploaded, err error) {
	if c.r.MultipartForm == nil || len(c.r.MultipartForm.File[field]) == 0 {
		return c.resent(field)
	}
	for _, header := range c.r.MultipartForm.File[field] {
		data, err := readUpload(header)
		if err != nil {
			return nil, err
		}
		files = append(files, uploaded{header.Filename, data})
	}
	return files, nil
}

// file returns the first file sent in a field. The name is empty if there is none.
func (c *call) file(field string) (name string, data []byte, err error) {
	files, err := c.files(field)
	if len(files) == 0 {
		return "", nil, err
	}
	return files[0].Name, files[0].Data, nil
}

func readUpload(header *multipart.FileHeader) ([]byte, error) {
	file, err := header.Open()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(file)
}

// localPath returns an address if it is a path on this server, and else "/".
func localPath(address string) string {
	path, _, _ := strings.Cut(address, "?")
	// Browsers drop control characters, and read a backslash as a slash.
	if !strings.HasPrefix(path, "/") || strings.HasPrefix(path, "//") || strings.Contains(path, `\`) || strings.ContainsFunc(address, unicode.IsControl) {
		return "/"
	}
	return address
}
