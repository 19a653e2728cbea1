// Serve speaks the wire protocol for kemsphinx, so that gamerunner -exec can play it.
package main

import (
	"log"
	"os"

	"example.com/sphinxgames/examples/kemsphinx"
	"example.com/sphinxgames/scheme/wire"
)

func main() {
	if err := wire.Serve(kemsphinx.Scheme{}, os.Stdin, os.Stdout); err != nil {
		log.Fatal(err)
	}
}
