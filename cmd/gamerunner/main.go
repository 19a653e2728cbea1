// Gamerunner plays cryptographic security games against onion and mix packet
// formats. Run it with -help for its commands and flags.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/internal/text/version"
)

const exitUsage = 2

func main() {
	// Trials make much short-lived garbage over a tiny live heap.
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetGCPercent(400)
		debug.SetMemoryLimit(140 << 20)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// If winding down is stuck, as on a read from a terminal, the next signal kills.
	context.AfterFunc(ctx, func() { time.AfterFunc(2*time.Second, stop) })
	code, err := run(ctx, os.Args[1:])
	stop()
	if err != nil {
		complain(err.Error())
		code = exitUsage
	}
	os.Exit(code)
}

func complain(message string) { fmt.Fprintln(os.Stderr, "gamerunner:", plain.Block(message, "")) }

func run(ctx context.Context, args []string) (code int, err error) {
	s, err := parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		return 0, printHelp(os.Stdout)
	case err != nil:
		return 0, err
	case s.version:
		_, err = fmt.Println("gamerunner", version.String())
		return 0, err
	}
	return s.command.run(ctx, s)
}
