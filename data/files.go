package data

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

var (
	trackExtensions = []string{".txt", ".csv", ".tsv", ".dat", ".ndjson", ".jsonl", ".vsp", ".traj", ".trajectories", ".parquet", ".xlsx", ".xml"}
	// companions are the names of files that come with tracks.
	companions = regexp.MustCompile(`^(h|h_sdd|groups|destinations|readme|licen[cs]e|sources|det|labels|.*\.h|.*_tracksmeta|.*_recordingmeta|~\$.*)$`)
	// ownOutput matches the start of what Footfall writes besides tracks: loss curves, forecasts as CSV
	// and as TrajNet++, groups, fitted parameters, results and rankings as CSV and as text, windows with their answers and errors, and a stream's answers.
	ownOutput = regexp.MustCompile(`^(stage,step,loss,|frame,id,sample,x,y,weight|\{"scene".*\n\{"track".*"prediction_number"|frame,id,group\r?\n|` +
		`recording,frame,id,(scored,step|sample,step|ade,fde),|model,recording,frame,id,group,|fold,seed,model,protocol,|.* preset: \w+ protocol, |.*, validation rows.*\nconfiguration  |\{"t":[^,]*,"step":|\{"line":\d+,"error")`)
)

// trackFiles lists the files below a folder, without those that accompany tracks or that Footfall has made from them.
func trackFiles(folder string) (paths []string, err error) {
	err = fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fmt.Errorf("%s: %w; check the path", folder, err)
		}
		name := strings.TrimSuffix(strings.ToLower(entry.Name()), ".gz")
		hidden := path != "." && (name == "" || name[0] == '.' || name == "maps" || name == "__macosx")
		if entry.IsDir() && hidden {
			return fs.SkipDir
		}
		if path = filepath.Join(folder, path); !entry.IsDir() && !hidden && holdsTracks(path, name) {
			paths = append(paths, path)
		}
		return nil
	})
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("%s holds no track files; they end in %s, with or without .gz", folder, strings.Join(trackExtensions, ", "))
	}
	return paths, err
}

// holdsTracks takes a file's name in lower case, without .gz.
func holdsTracks(path, name string) bool {
	if !slices.Contains(trackExtensions, filepath.Ext(name)) || companions.MatchString(stem(name)) {
		return false
	}
	start := textfile.Peek(path)
	if filepath.Ext(name) == ".xml" { // most are maps and settings
		return strings.Contains(string(start), "<fcd-export") || strings.Contains(name, "fcd")
	}
	return !ownOutput.Match(start)
}
