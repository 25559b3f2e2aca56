// Command playground builds the static site on which Nadir runs in a browser, and serves it on loopback.
// Run it within a clone; it needs npm.
package main

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"strconv"
	"time"

	"github.com/alecthomas/kong"
)

type command struct {
	Build bool   `help:"Only build the site, for any static host."`
	To    string `placeholder:"DIR" type:"path" help:"Where the site goes (default: cmd/playground/site)."`
	Port  uint16 `default:"8417" help:"The port on loopback; 0 takes a free one."`
}

func main() {
	var c command
	parsed := kong.Parse(&c, kong.Name("playground"), kong.Description("Build Nadir's playground, and serve it on loopback."))
	parsed.FatalIfErrorf(c.run(context.Background()))
}

func (c command) run(ctx context.Context) error {
	s, err := locate(ctx, c.To)
	if err != nil {
		return err
	}
	if c.Build {
		if err := s.build(ctx); err != nil {
			return err
		}
		fmt.Println("The site is in", s.folder)
		return nil
	}
	// A port that is taken should not cost a build.
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(int(c.Port))))
	if err != nil {
		return fmt.Errorf("%w; --port chooses another", err)
	}
	if err := s.build(ctx); err != nil {
		return err
	}
	fmt.Printf("The playground is at http://%s/\n", listener.Addr())
	return (&http.Server{Handler: files(s.folder), ReadHeaderTimeout: time.Minute}).Serve(listener)
}

// files has the browser ask each time, so that it never mixes two builds.
func files(folder string) http.Handler {
	server := http.FileServerFS(os.DirFS(folder))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-cache")
		server.ServeHTTP(w, r)
	})
}
