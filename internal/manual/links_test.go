// Package manual_test checks README.md and the pages under docs.
package manual_test

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

var (
	fencedCode  = regexp.MustCompile("(?ms)^```.*?^```")
	inlineCode  = regexp.MustCompile("`[^`\n]*`")
	link        = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchorsOf returns the names that GitHub gives to a page's headings.
func anchorsOf(page string) (anchors []string) {
	for _, match := range heading.FindAllStringSubmatch(fencedCode.ReplaceAllString(page, ""), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(match[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}

// linksOf returns the targets of a page's relative links and pictures.
func linksOf(page string) (targets []string) {
	prose := inlineCode.ReplaceAllString(fencedCode.ReplaceAllString(page, ""), "")
	for _, match := range link.FindAllStringSubmatch(prose, -1) {
		if !strings.Contains(match[1], "://") {
			targets = append(targets, match[1])
		}
	}
	return targets
}

// linkFaults follows the links from README.md. It reports those that lead nowhere, and the files under docs that none reaches.
func linkFaults(root fs.FS) (faults []string, err error) {
	reached := map[string]bool{"README.md": true}
	for queue := []string{"README.md"}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		page, err := fs.ReadFile(root, from)
		if err != nil {
			return nil, err
		}
		for _, target := range linksOf(string(page)) {
			file, err := resolve(root, from, target)
			if err != nil {
				faults = append(faults, fmt.Sprintf("%s links to %s: %v", from, target, err))
				continue
			}
			if !reached[file] && path.Ext(file) == ".md" {
				queue = append(queue, file)
			}
			reached[file] = true
		}
	}
	err = fs.WalkDir(root, "docs", func(file string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !reached[file] && !strings.HasPrefix(entry.Name(), ".") {
			faults = append(faults, "no link leads to "+file)
		}
		return err
	})
	return faults, err
}

// resolve returns the file that a link on a page leads to.
func resolve(root fs.FS, from, target string) (string, error) {
	name, anchor, hasAnchor := strings.Cut(target, "#")
	file := from
	if name != "" {
		file = path.Join(path.Dir(from), name)
	}
	if !hasAnchor {
		_, err := fs.Stat(root, file)
		return file, err
	}
	page, err := fs.ReadFile(root, file)
	if err == nil && !slices.Contains(anchorsOf(string(page)), anchor) {
		err = fmt.Errorf("%s has no such heading", file)
	}
	return file, err
}

func TestLinksResolve(t *testing.T) {
	faults, err := linkFaults(os.DirFS("../.."))
	if err != nil {
		t.Fatal(err)
	}
	for _, fault := range faults {
		t.Error(fault)
	}
}

func TestBrokenLinksAreFound(t *testing.T) {
	faults, err := linkFaults(fstest.MapFS{
		"README.md":     {Data: []byte("[a](docs/a.md#serbs-m0) [b](docs/a.md#comment) `[code](none.md)` [web](https://example.org)")},
		"docs/a.md":     {Data: []byte("## Serb's `m0`\n```\n# comment\n```\n[self](#serbs-m0) ![picture](gone.png)")},
		"docs/stray.md": {},
	})
	want := []string{
		"README.md links to docs/a.md#comment: docs/a.md has no such heading",
		"docs/a.md links to gone.png: open docs/gone.png: file does not exist",
		"no link leads to docs/stray.md",
	}
	if err != nil || !slices.Equal(faults, want) {
		t.Errorf("got %q and %v, want %q", faults, err, want)
	}
}
