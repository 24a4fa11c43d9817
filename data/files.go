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

// trackExtensions are the endings of the files in a folder that may hold tracks.
var trackExtensions = []string{
	".txt", ".csv", ".tsv", ".dat", ".ndjson", ".jsonl", ".vsp", ".traj", ".trajectories", ".parquet", ".xlsx", ".xml",
}

// companions matches the names, in lower case and without extension, of files that come with tracks but hold none.
var companions = regexp.MustCompile(`^(` +
	`h|h_sdd|groups|destinations|readme|licen[cs]e|sources|det|labels|` +
	`.*\.h|` + // a map's homography
	`.*_tracksmeta|.*_recordingmeta|` + // inD's descriptions of a recording
	`~\$.*` + // the lock file of an open workbook
	`)$`)

// ownOutput matches the start of what Footfall writes besides tracks.
var ownOutput = regexp.MustCompile(`^(` +
	`stage,step,loss,|` + // loss curves
	`frame,id,sample,x,y,weight|` + // forecasts as CSV
	`\{"scene".*\n\{"track".*"prediction_number"|` + // forecasts as TrajNet++
	`frame,id,group\r?\n|` + // groups
	`recording,frame,id,(scored,step|sample,step|ade,fde),|` + // windows, their answers and their errors
	`model,recording,frame,id,group,|` + // fitted parameters
	`fold,seed,model,protocol,|` + // results as CSV
	`.* preset: \w+ protocol, |` + // results as text
	`.*, validation rows.*\nconfiguration  |` + // rankings as text
	`\{"t":[^,]*,"step":|\{"line":\d+,"error"` + // a stream's answers and errors
	`)`)

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// stem returns a file's name without its folder, its extension or .gz.
func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// trackFiles lists the files below a folder, without those that accompany tracks or that Footfall has made from them.
func trackFiles(folder string) (paths []string, err error) {
	err = fs.WalkDir(os.DirFS(folder), ".", func(relative string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fmt.Errorf("%s: %w; check the path", folder, err)
		}

		name := strings.TrimSuffix(strings.ToLower(entry.Name()), ".gz")
		ignored := relative != "." && (name == "" || name[0] == '.' || name == "maps" || name == "__macosx")
		if entry.IsDir() && ignored {
			return fs.SkipDir
		}

		path := filepath.Join(folder, relative)
		if !entry.IsDir() && !ignored && holdsTracks(path, name) {
			paths = append(paths, path)
		}
		return nil
	})

	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("%s holds no track files; they end in %s, with or without .gz",
			folder, strings.Join(trackExtensions, ", "))
	}
	return paths, err
}

// holdsTracks judges a file by its first bytes and by its name, which is given in lower case and without .gz.
func holdsTracks(path, name string) bool {
	if !slices.Contains(trackExtensions, filepath.Ext(name)) || companions.MatchString(stem(name)) {
		return false
	}

	start := textfile.Peek(path)
	if filepath.Ext(name) == ".xml" { // most are maps and settings, and only SUMO's floating car data are tracks
		return strings.Contains(string(start), "<fcd-export") || strings.Contains(name, "fcd")
	}
	return !ownOutput.Match(start)
}
