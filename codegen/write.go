package codegen

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
)

// Report says what [Write] did, by path.
type Report struct {
	Written   []string
	Unchanged []string // generated files that were up to date
	Kept      []string // the user's files that were there already
	Removed   []string // files that an earlier export generated and this one does not
	SetAside  []string // copies of generated files that had been edited
}

// Write puts an export in a folder, which it makes if need be. Nothing that
// people wrote is lost:
//
//   - A [File] that is the user's is written only if it is not there yet.
//   - A file of an earlier export is replaced, or removed if it is no longer
//     needed. If it was edited, a copy stays beside it, ending in ".orig".
//   - If any other file is in the way, Write returns a [*Refusal] and changes nothing.
//
// Each file is replaced in one step, so a program that watches it never reads half of one.
func Write(dir string, files []File) (*Report, error) {
	if err := checkPaths(files); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("write the export: %w", err)
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, fmt.Errorf("write the export: %w", err)
	}
	defer root.Close()
	u := &update{root: root}
	if err = u.plan(files); err == nil {
		err = u.apply()
	}
	if err != nil {
		return nil, fmt.Errorf("write to %s: %w", dir, err)
	}
	return &u.Report, nil
}

// update is what has to happen to a folder. All of it is planned before any of it is done.
type update struct {
	Report
	root      *os.Root
	earlier   manifest
	writes    []File
	conflicts []string // files at paths of the export that no export wrote
}

func (u *update) plan(files []File) error {
	old, _, err := u.read(manifestPath)
	if err != nil {
		return err
	}
	u.earlier = parseManifest(old)
	stale := maps.Clone(u.earlier)
	for _, f := range files {
		delete(stale, f.Path)
		if err := u.planFile(f); err != nil {
			return err
		}
	}
	if len(u.conflicts) > 0 {
		return refuse("output", "nothing was written, because these files were not made by an export and would be lost: %s; "+
			"move them, or choose another folder", strings.Join(u.conflicts, ", "))
	}
	for _, name := range slices.Sorted(maps.Keys(stale)) {
		if err := u.planRemoval(name); err != nil {
			return err
		}
	}
	if rec := manifestOf(files); !bytes.Equal(old, rec.Data) {
		u.writes = append(u.writes, rec)
	}
	return nil
}

func (u *update) planFile(f File) error {
	data, exists, err := u.read(f.Path)
	if err != nil {
		return err
	}
	sum, listed := u.earlier[f.Path]
	switch {
	case !exists:
	case f.User && sum != digest(data):
		u.Kept = append(u.Kept, f.Path)
		return nil
	case bytes.Equal(data, f.Data):
		u.Unchanged = append(u.Unchanged, f.Path)
		return nil
	case listed:
		u.backUpIfEdited(f.Path, data)
	case !isMarked(data):
		u.conflicts = append(u.conflicts, f.Path)
	}
	u.writes, u.Written = append(u.writes, f), append(u.Written, f.Path)
	return nil
}

func (u *update) planRemoval(name string) error {
	data, exists, err := u.read(name)
	if exists {
		u.backUpIfEdited(name, data)
		u.Removed = append(u.Removed, name)
	}
	return err
}

// backUpIfEdited keeps a copy of a generated file that is no longer as it was written.
func (u *update) backUpIfEdited(name string, data []byte) {
	if u.earlier[name] == digest(data) {
		return
	}
	backup := name + ".orig"
	for n := 2; ; n++ {
		if _, err := u.root.Lstat(backup); err != nil {
			break
		}
		backup = fmt.Sprintf("%s.%d.orig", name, n)
	}
	u.writes, u.SetAside = append(u.writes, File{Path: backup, Data: data}), append(u.SetAside, backup)
}

func (u *update) read(name string) (data []byte, exists bool, err error) {
	data, err = u.root.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, false, nil
	}
	return data, err == nil, err
}

// apply writes everything under temporary names first, so that a full disk
// leaves the earlier export whole.
func (u *update) apply() error {
	suffix := "." + rand.Text()[:8] + ".tmp"
	made := "" // the last folder; files come sorted, thousands to a folder
	for i, f := range u.writes {
		var err error
		if dir := path.Dir(f.Path); dir != made {
			made, err = dir, u.root.MkdirAll(dir, 0o777)
		}
		if err == nil {
			err = u.root.WriteFile(f.Path+suffix, f.Data, modeOf(f))
		}
		if err != nil {
			u.discard(u.writes[:i+1], suffix)
			return err
		}
	}
	// Removals come before renames: where case is ignored, a file whose name
	// changes only in case is both.
	for _, name := range u.Removed {
		if err := u.remove(name); err != nil {
			u.discard(u.writes, suffix)
			return err
		}
	}
	for i, f := range u.writes {
		if err := u.root.Rename(f.Path+suffix, f.Path); err != nil {
			u.discard(u.writes[i:], suffix)
			return err
		}
	}
	return nil
}

// discard clears away temporary files, after a failure that is being reported.
func (u *update) discard(files []File, suffix string) {
	for _, f := range files {
		_ = u.remove(f.Path + suffix)
	}
}

// remove deletes a file, and the folders that this leaves empty.
func (u *update) remove(name string) error {
	if err := u.root.Remove(name); err != nil {
		return err
	}
	for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
		if info, err := u.root.Lstat(dir); err != nil || !info.IsDir() || u.root.Remove(dir) != nil {
			break
		}
	}
	return nil
}

func modeOf(f File) fs.FileMode {
	if bytes.HasPrefix(f.Data, []byte("#!")) {
		return 0o755
	}
	return 0o644
}
