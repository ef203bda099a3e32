// Package clusterflags defines the flags with which a command reaches a cluster.
// It is apart from package cli, which must link no NATS code.
package clusterflags

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom-mip/fathom/solver/cluster"
)

// Secrets come from the environment or from files, since anyone can see a command line.
const (
	urlVariable   = "FATHOM_CLUSTER_URL"
	tokenVariable = "FATHOM_CLUSTER_TOKEN"
)

// Flags is the flags' values.
type Flags struct {
	cluster.Config
	tokenFile string
}

// Register adds the flags, with the given name and help for that of the URL.
func (f *Flags) Register(flags *pflag.FlagSet, urlFlag, usage string) {
	flags.StringVar(&f.URL, urlFlag, "", usage)
	flags.StringVar(&f.tokenFile, "token-file", "", "read the server's token from `file` (default $"+tokenVariable+")")
	flags.StringVar(&f.Credentials, "creds", "", "a NATS credentials `file`")
	flags.StringVar(&f.CA, "tls-ca", "", "the certificate `file` that signed the server's")
	flags.StringVar(&f.Cert, "tls-cert", "", "this side's certificate `file`, if the server asks for one")
	flags.StringVar(&f.Key, "tls-key", "", "that certificate's key `file`")
}

// Resolve completes the configuration from the environment and the token's file.
func (f *Flags) Resolve(defaultURL string) (c cluster.Config, err error) {
	c = f.Config
	c.URL = cmp.Or(c.URL, os.Getenv(urlVariable), defaultURL)
	c.Token, err = Token(f.tokenFile)
	return c, err
}

// Token returns the token in the file at path or, if path is empty, in the environment.
func Token(path string) (string, error) {
	if path == "" {
		return os.Getenv(tokenVariable), nil
	}
	data, err := os.ReadFile(path)
	token := strings.TrimSpace(string(data))
	if err == nil && token == "" {
		err = fmt.Errorf("%s holds no token", path)
	}
	return token, err
}
