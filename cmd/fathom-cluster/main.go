// Fathom-cluster spreads solves over machines: it runs the server, a worker, or
// solves of model files. Run "fathom-cluster help" for its commands.
package main

import (
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fathom-mip/fathom/cmd/internal/cli"
	"github.com/fathom-mip/fathom/cmd/internal/cli/clusterflags"
	"github.com/fathom-mip/fathom/internal/cluster/broker"
	"github.com/fathom-mip/fathom/solver/cluster"
)

const (
	defaultAddress = "127.0.0.1:4222"
	defaultURL     = "nats://" + defaultAddress
	urlUsage       = "the `URL` of the NATS server (default $FATHOM_CLUSTER_URL, or " + defaultURL + ")"
)

func main() {
	cli.PaceCollector()
	if err := newRootCommand().Execute(); err != nil {
		fmt.Fprintln(os.Stderr, "fathom-cluster:", err)
		os.Exit(cli.ExitStatus(err))
	}
}

func newRootCommand() *cobra.Command {
	root := cli.NewRoot("fathom-cluster", "Solve many models, or one hard one, on many machines")
	root.AddCommand(newServeCommand(), newWorkCommand(), newSolveCommand())
	return root
}

func newLogger(cmd *cobra.Command, level slog.Level) *slog.Logger {
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: level}))
}

func newServeCommand() *cobra.Command {
	var c broker.Config
	var tokenFile string
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run an embedded NATS server",
		Long: `Serve runs the server through which callers and workers meet, and prints its URL.
It listens beyond loopback only with credentials: a token, or client certificates.`,
		Args: cli.Arguments(0),
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if c.Token, err = clusterflags.Token(tokenFile); err != nil {
				return err
			}
			if c.Store == "" {
				cache, err := os.UserCacheDir()
				if err != nil {
					return fmt.Errorf("%w; name a folder with --store", err)
				}
				c.Store = filepath.Join(cache, "fathom", "cluster")
			}
			cli.OutliveReaders()
			ctx, stop := cli.Interruptible(cmd.Context())
			defer stop()
			c.Logger = newLogger(cmd, slog.LevelInfo)
			server, err := broker.Start(c)
			if err != nil {
				return err
			}
			defer server.Stop()
			cli.Printf(cmd.OutOrStdout(), "%s\n", server.URL())
			<-ctx.Done()
			return nil
		},
	}
	f := cmd.Flags()
	f.StringVar(&c.Listen, "listen", defaultAddress, "the `address` to listen on; port 0 picks a free one")
	f.StringVar(&c.Store, "store", "", "the `folder` in which work outlasts a restart (default fathom/cluster in the user's cache)")
	f.StringVar(&tokenFile, "token-file", "", "require the token in `file` (default $FATHOM_CLUSTER_TOKEN)")
	f.StringVar(&c.Cert, "tls-cert", "", "the server's certificate `file`")
	f.StringVar(&c.Key, "tls-key", "", "that certificate's key `file`")
	f.StringVar(&c.ClientCA, "tls-client-ca", "", "require client certificates signed by the one in `file`")
	return cmd
}

func newWorkCommand() *cobra.Command {
	var flags clusterflags.Flags
	var capacity cluster.Capacity
	cmd := &cobra.Command{
		Use:   "work",
		Short: "Take tasks from a cluster",
		Long:  "Work solves tasks until Ctrl-C, at which it hands the unfinished ones back.",
		Args:  cli.Arguments(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := flags.Resolve(defaultURL)
			if err != nil {
				return err
			}
			c.Logger = newLogger(cmd, slog.LevelInfo)
			cli.OutliveReaders()
			ctx, stop := cli.Interruptible(cmd.Context())
			defer stop()
			return cluster.Work(ctx, c, capacity)
		},
	}
	f := cmd.Flags()
	flags.Register(f, "url", urlUsage)
	f.IntVar(&capacity.Slots, "slots", 0, "run `n` tasks at once (default: enough to fill the cores)")
	f.IntVar(&capacity.Threads, "threads", 1, "give each task `n` threads")
	cli.DurationVar(f, &flags.RampUp, "ramp-up", 0, "search a subtree this long before splitting it for idle workers (default 1s, or 4 times the root)")
	return cmd
}
