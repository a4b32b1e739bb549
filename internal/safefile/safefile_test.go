package safefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// listing gives each file of the working folder as "name=contents".
func listing(t *testing.T) string {
	entries, err := os.ReadDir(".")
	must(t, err)
	var files []string
	for _, entry := range entries {
		contents, _ := os.ReadFile(entry.Name()) // a folder has none
		files = append(files, entry.Name()+"="+string(contents))
	}
	return strings.Join(files, " ")
}

func TestWhatEachModeLeaves(t *testing.T) {
	diskFull := &fs.PathError{Op: "write", Path: "out.partial", Err: syscall.ENOSPC}
	for _, c := range []struct {
		mode                              Mode
		earlier, killed, failed, finished string
	}{
		{Whole, "", "out.partial=new", "", "out=new"},
		{Whole, "old", "out=old out.partial=new", "out=old", "out=new"},
		{Growing, "", "out=new", "out=new", "out=new"},
		{Growing, "old", "out=old out.partial=new", "out=old out.partial=new", "out=new"},
		{Append, "old", "out=oldnew", "out=old", "out=oldnew"},
		{Log, "old", "out=new", "out=new", "out=new"},
	} {
		for failure, want := range map[error]string{nil: c.finished, diskFull: c.failed} {
			t.Chdir(t.TempDir())
			if c.earlier != "" {
				must(t, WriteBytes("out", []byte(c.earlier)))
			}
			file, err := Open("out", c.mode)
			must(t, err)
			_, err = file.WriteString("new")
			must(t, err)
			got := listing(t)
			if got != c.killed {
				t.Errorf("%+v: a kill would leave %s", c, got)
			}
			err = file.Finish(failure)
			got = listing(t)
			if got != want || (failure != nil) != strings.HasPrefix(fmt.Sprint(err), "cannot write out: no space") {
				t.Errorf("%+v: %v leaves %s and gives %v", c, failure, got, err)
			}
		}
	}
}

func TestLinksPermissionsAndLeftoversStay(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links")
	}
	t.Chdir(t.TempDir())
	must(t, WriteBytes("a", []byte("old")), os.Chmod("a", 0o660), WriteBytes("a.partial", []byte("left")), os.Symlink("a", "link"), os.Symlink("b", "dangling"))
	must(t, WriteBytes("link", []byte("1")), WriteBytes("dangling", []byte("2")))
	got := listing(t)
	if got != "a=1 a.partial=left b=2 dangling=2 link=1" {
		t.Error(got)
	}
	if info, err := os.Stat("a"); err != nil || info.Mode().Perm() != 0o660 {
		t.Errorf("the permissions became %v, %v", info.Mode(), err)
	}
	must(t, WriteBytes(strings.Repeat("n", 255), nil))
}

func TestStreamsAreNeverReplaced(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs /dev/fd")
	}
	t.Chdir(t.TempDir())
	reader, writer, err := os.Pipe()
	must(t, err, WriteBytes("log", []byte("old")))
	redirected, err := os.OpenFile("log", os.O_WRONLY|os.O_APPEND, 0)
	must(t, err)
	for _, open := range []*os.File{writer, redirected} {
		must(t, WriteBytes(fmt.Sprint("/dev/fd/", open.Fd()), []byte("new")), open.Close())
	}
	piped, err := io.ReadAll(reader)
	must(t, err, reader.Close())
	got := listing(t)
	if got != "log=oldnew" || string(piped) != "new" {
		t.Errorf("the folder has %s, and the pipe %q", got, piped)
	}
}

func TestCheckSeesAFileUnderAnyName(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links")
	}
	t.Chdir(t.TempDir())
	must(t, WriteBytes("in", nil), os.Link("in", "twin"), os.Symlink("in", "link"), os.Symlink(".", "here"), os.Symlink("new", "dangling"))
	before := listing(t)
	for outputs, want := range map[string]string{
		"new other":           "<nil>",
		"/dev/null /dev/null": "<nil>",
		"./in":                "will not write over ./in",
		"twin":                "will not write over twin",
		"link":                "will not write over link",
		"new here/new":        "will not write over here/new",
		"new dangling":        "will not write over dangling",
		"here":                "it is a folder",
		"nowhere/new":         "there is no folder nowhere",
	} {
		if err := Check([]string{"", "in"}, strings.Fields(outputs)...); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", outputs, err, want)
		}
	}
	after := listing(t)
	if after != before {
		t.Errorf("checking left %s", after)
	}
}

func TestEveryWitnessLearnsOfAnInput(t *testing.T) {
	var heard []string
	witness := func(path string, contents []byte) { heard = append(heard, path+string(contents)) }
	NoteInput(WithWitness(WithWitness(t.Context(), witness), witness), "a", []byte("1"))
	if !slices.Equal(heard, []string{"a1", "a1"}) {
		t.Error(heard)
	}
}
