// Package search finds the files that a deck names. Names may have either kind of
// slash and any letter case, since many decks are written on Windows.
package search

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
)

// ErrNotFound is wrapped by the error for a file that is nowhere.
var ErrNotFound = errors.New("cannot find")

// Path is where the files of one deck are sought. It is safe for concurrent use. A nil Path has no folders of its own.
type Path struct {
	folders []string // in which a name is tried as it is written
	areas   func() []area
	where   string
}

// New returns the path of a deck with the given library folders. If around is set,
// files are also sought by name in the folders below and above the deck's own.
func New(deck string, libraries []string, around bool) *Path {
	p := &Path{folders: libraries}
	if around {
		p.folders = append([]string{filepath.Dir(deck)}, libraries...)
		p.where = ", in the folders around it"
	}
	if around || len(libraries) > 0 {
		p.where += ", on --lib-path"
	}
	p.areas = sync.OnceValue(func() []area { return areasOf(filepath.Dir(deck), libraries, around) })
	return p
}

// Found is a file. Doubt is set if it may not be the one that was meant.
type Found struct {
	Path  string
	Doubt error
}

// Find looks for a name as Written does, and then for any file of that name.
func (p *Path) Find(name, namedIn string) (Found, error) {
	path, err := p.Written(name, namedIn)
	if !errors.Is(err, ErrNotFound) || p == nil {
		return Found{Path: path}, err
	}
	expanded, _ := expandVariables(name)
	for _, a := range p.areas() {
		found := a.find(split(expanded))
		if found.Path != "" {
			return found, nil
		}
	}
	return Found{}, err
}

// Written tries a name beside the file that it is named in, in the working folder and in the
// path's folders. A path from another machine is tried beside that file, by its last elements.
func (p *Path) Written(name, namedIn string) (string, error) {
	if p == nil {
		p = &Path{}
	}
	expanded, unset := expandVariables(name)
	for _, path := range p.attempts(split(expanded), filepath.Dir(namedIn)) {
		info, err := os.Stat(path)
		if err != nil {
			continue
		}
		if !info.Mode().IsRegular() {
			return "", fmt.Errorf("%s is not an ordinary file", path)
		}
		return path, nil
	}
	if unset != "" {
		return "", fmt.Errorf("%w %s: the environment variable %s is not set", ErrNotFound, name, unset)
	}
	return "", fmt.Errorf("%w %s, beside %s%s or in the working folder", ErrNotFound, name, namedIn, p.where)
}

func split(name string) []string { return strings.Split(strings.ReplaceAll(name, `\`, "/"), "/") }

func (p *Path) attempts(parts []string, beside string) (paths []string) {
	home, err := os.UserHomeDir()
	switch {
	case parts[0] == "~" && err == nil:
		paths = append(paths, descend(home, parts[1:]))
	case parts[0] == "" || strings.HasSuffix(parts[0], ":"):
		paths = append(paths, descend(parts[0]+"/", parts[1:]))
	default:
		for _, folder := range append([]string{beside, "."}, p.folders...) {
			paths = append(paths, descend(folder, parts))
		}
		if strings.IndexAny(parts[0], "$%") != 0 { // no variable that only another machine has
			return paths
		}
	}
	for k := 1; k < len(parts); k++ {
		paths = append(paths, descend(beside, parts[k:]))
	}
	return paths
}

// descend joins parts to folder, taking a name in another letter case where the exact one is absent.
func descend(folder string, parts []string) string {
	exact := filepath.Join(folder, filepath.Join(parts...))
	if _, err := os.Lstat(exact); err == nil {
		return exact
	}
	for _, part := range parts {
		if _, err := os.Lstat(filepath.Join(folder, part)); err != nil {
			entries, _ := os.ReadDir(folder) // an unreadable folder has no match
			for _, entry := range entries {
				if key(entry.Name()) == key(part) {
					part = entry.Name()
					break
				}
			}
		}
		folder = filepath.Join(folder, part)
	}
	return folder
}

// variable matches $NAME, ${NAME} and Windows' %NAME%.
var variable = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\$[A-Za-z_]\w*|\$\{[A-Za-z_]\w*\}|%[A-Za-z_]\w*%`)
})

// expandVariables puts in the values of environment variables. One that is not set stays as it is, and is returned.
func expandVariables(name string) (expanded, unset string) {
	if !strings.ContainsAny(name, "$%") {
		return name, ""
	}
	expanded = variable().ReplaceAllStringFunc(name, func(use string) string {
		value, ok := os.LookupEnv(strings.Trim(use, "${}%"))
		if !ok {
			unset = strings.Trim(use, "${}%")
			return use
		}
		return value
	})
	return expanded, unset
}
