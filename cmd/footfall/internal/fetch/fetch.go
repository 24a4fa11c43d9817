package fetch

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/footfall/footfall/internal/progress"
)

// GitHub serves a file at /REPOSITORY/COMMIT/PATH.
const GitHub = "https://raw.githubusercontent.com"

// Repository is some files at one commit.
type Repository struct {
	Name   string // as OWNER/REPOSITORY
	Commit string
	Files  []File
}

// File is one file of a data set.
type File struct {
	Local  string // its path here, with slashes, which starts with the data set's name
	Remote string // its path in the repository
	SHA256 string // of its content, in lower-case hexadecimal
}

// Credit returns whom to cite for a data set and on what terms, or "" for an unknown one.
func Credit(set string) string {
	const ethUCY = "ETH: Pellegrini, Ess, Schindler and Van Gool (2009). " +
		"UCY: Lerner, Chrysanthou and Lischinski (2007).\n" +
		"Licence: none comes with these files. They are shared for research; ask their authors before any other use.\n"
	const maps = "Maps: Mangalam et al. (Y-net), by way of the NSP and LMTrajectory repositories."

	switch set {
	case "eth-ucy":
		return ethUCY + maps
	case "eth-ucy-original":
		return ethUCY + "Collected by OpenTraj."
	case "crowds":
		return "Lyon's festival crowd: the MADRAS project. " +
			"Corridors: Forschungszentrum Jülich, collected by OpenTraj.\n" +
			"Licence: both are reported as CC BY 4.0, which allows any use with credit; check with their publishers."
	case "sdd":
		return "Stanford Drone Dataset: Robicquet, Sadeghian, Alahi and Savarese (2016).\n" +
			"Licence: CC BY-NC-SA 3.0, so no commercial use, and take care before sharing weights trained on it.\n" +
			maps
	}
	return ""
}

// Downloader fetches files from a server laid out like GitHub.
type Downloader struct {
	// Server is the URL of [GitHub], or of a mirror. It has no default.
	Server string
	// Sources lists the files of every data set; the pinned ones if nil.
	Sources []Repository
	// Pause is the wait before the first retry, and doubles for each further one. With 0 there is no wait unless the
	// server asks for it. A longer one outlasts a longer outage, but is slower to report a lasting failure.
	Pause time.Duration
	// Stall is the time without a byte after which an attempt fails; 30 s by default. A shorter one notices a dead
	// connection sooner, but may give up on a slow one.
	Stall time.Duration
	// Log gets a progress bar and word of each retry. It may be nil.
	Log io.Writer
}

// Get fills folder with a data set, and returns how many files it downloaded and how many were already right.
func (d Downloader) Get(ctx context.Context, set, folder string) (downloaded, kept int, err error) {
	wanted, err := d.filesOf(set, folder)
	if err != nil {
		return 0, 0, err
	}

	bar := progress.NewBar(d.Log, "fetching "+set, len(wanted))
	defer bar.Close()
	for _, f := range wanted {
		content, err := os.ReadFile(f.Local)
		switch {
		case err != nil:
			if err := d.save(ctx, f); err != nil {
				return downloaded, kept, err
			}
			downloaded++
		case digest(content) == f.SHA256:
			kept++
		default:
			return downloaded, kept, fmt.Errorf("%s is already there and differs from the pinned file; "+
				"move it away and fetch again", f.Local)
		}
		bar.Advance()
	}
	return downloaded, kept, nil
}

// filesOf returns the files of a data set, each with its path in folder as Local and its whole URL as Remote.
func (d Downloader) filesOf(set, folder string) ([]File, error) {
	sources := d.Sources
	if sources == nil {
		sources = pinned
	}

	var files []File
	for _, r := range sources {
		for _, f := range r.Files {
			local, ours := strings.CutPrefix(f.Local, set+"/")
			if !ours {
				continue
			}
			address, err := url.JoinPath(d.Server, r.Name, r.Commit, f.Remote)
			if err != nil {
				return nil, fmt.Errorf("--mirror is not a URL: %w", err)
			}
			path := filepath.Join(folder, filepath.FromSlash(local))
			files = append(files, File{Local: path, Remote: address, SHA256: f.SHA256})
		}
	}
	return files, nil
}

func digest(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}
