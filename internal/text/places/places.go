// Package places keeps, in the sources of a role or a user, every place that gives an entry.
//
// The first place stands under the entry itself. The others stand under the entry, a tab
// and a number, which no name can be taken for.
package places

import "strconv"

// Most is the number of places that are kept for one entry.
const Most = 20

func key(entry string, n int) string {
	if n == 1 {
		return entry
	}
	return entry + "\t" + strconv.Itoa(n)
}

// Add records one more place of an entry. It does nothing if the entry has no first place.
func Add(sources map[string]string, entry, place string) {
	for n := 1; n <= Most && place != "" && sources[entry] != ""; n++ {
		if known := sources[key(entry, n)]; known == "" || known == place {
			sources[key(entry, n)] = place
			return
		}
	}
}

// Of returns the places of an entry.
func Of(sources map[string]string, entry string) (all []string) {
	for n := 1; sources[key(entry, n)] != ""; n++ {
		all = append(all, sources[key(entry, n)])
	}
	return all
}

// Set replaces the places of an entry with some that [Of] has returned.
func Set(sources map[string]string, entry string, all []string) {
	Forget(sources, entry)
	for i, place := range all {
		sources[key(entry, i+1)] = place
	}
}

// Forget removes all the places of an entry, even if the first is gone already.
func Forget(sources map[string]string, entry string) {
	delete(sources, entry)
	for n := 2; sources[key(entry, n)] != ""; n++ {
		delete(sources, key(entry, n))
	}
}
