package main

import (
	"cmp"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/fetch"
	"github.com/footfall/footfall/internal/progress"
)

// fetcher is the command fetch.
type fetcher struct {
	settings
	downloader fetch.Downloader
}

func fetchCommand() *cobra.Command {
	f := &fetcher{downloader: fetch.Downloader{Pause: time.Second / 2}}
	sets := []string{"eth-ucy", "sdd", "eth-ucy-original", "crowds"}
	f.define(&cobra.Command{
		Use:       "fetch " + strings.Join(sets, "|"),
		Short:     "Download a public data set",
		Example:   examples("footfall fetch eth-ucy"),
		Args:      cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs),
		ValidArgs: sets,
	}, f.run)
	f.addOut("a folder (default: data/NAME)")
	f.cmd.Flags().StringVar(&f.downloader.Server, "mirror", fetch.GitHub,
		"a server that has each file at /REPOSITORY/COMMIT/PATH")
	return f.cmd
}

func (f *fetcher) run(cmd *cobra.Command, args []string) error {
	name := args[0]
	folder := cmp.Or(f.out, filepath.Join("data", name))
	progress.Printf(cmd.OutOrStdout(), "%s", fetch.Credit(name))

	f.downloader.Log = cmd.ErrOrStderr()
	downloaded, kept, err := f.downloader.Get(cmd.Context(), name, folder)
	if err != nil {
		return err
	}
	progress.Printf(cmd.OutOrStdout(),
		"%d files downloaded, %d already there. Use them with --data %s", downloaded, kept, folder)
	return nil
}
