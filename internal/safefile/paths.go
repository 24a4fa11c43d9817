package safefile

import (
	"os"
	"path/filepath"
	"strings"
)

// links returns a path and everything that it leads to in turn, as absolute paths, even if the last does not exist yet.
func links(path string) []string {
	const mostLinks = 40 // as many as Linux follows; it ends a loop of links
	var chain []string
	for range mostLinks {
		folder, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(folder + "."); err == nil {
			path = filepath.Join(resolved, name)
		}
		if absolute, err := filepath.Abs(path); err == nil {
			path = absolute
		}
		chain = append(chain, path)

		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			// filepath.Join would cancel a ".." against the name before it, which may be a link.
			next = filepath.Dir(path) + string(filepath.Separator) + next
		}
		path = next
	}
	return chain
}

// target is the file that writing to a path replaces.
func target(path string) string {
	chain := links(path)
	return chain[len(chain)-1]
}

// Same reports whether writing to two paths would write one file, which need not exist yet.
func Same(a, b string) bool {
	first, _ := os.Stat(a)
	second, _ := os.Stat(b)
	return !isStream(a) && (os.SameFile(first, second) || target(a) == target(b))
}

// isStream reports whether a path is something to write into, and not a file to replace.
func isStream(path string) bool {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return true
	}
	for _, link := range links(path) {
		if listsOpenFiles(filepath.Dir(link)) {
			return true
		}
	}
	return false
}

// listsOpenFiles reports whether a folder is one in which the system names a process's open files.
// /dev/stdout leads into one, even when the output goes to a regular file.
func listsOpenFiles(folder string) bool {
	return folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") && filepath.Base(folder) == "fd"
}
