package kem_test

import (
	"context"
	"fmt"
	"log"

	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/games"
	"example.com/sphinxgames/scheme/sphinx"
)

// This adversary asks for the challenge's alpha with its top bit flipped. X25519
// ignores that bit, so a Sphinx in that group is its control.
func Example() {
	sound, err := sphinx.New("")
	if err != nil {
		log.Fatal(err)
	}
	x25519, err := sphinx.New("group=x25519")
	if err != nil {
		log.Fatal(err)
	}
	topBit := games.Adversary{
		Name: "top-bit", Game: "kem", Control: x25519,
		PlayKEM: func(o *kem.Oracles) bool {
			c := o.Challenge([][]byte{o.Base(o.RandomExponent())}, 0)
			c.Alpha[len(c.Alpha)-1] ^= 0x80
			secrets, ok := o.Decapsulate(c.Alpha)
			return ok && secrets.Keys == c.Layers[0].Keys
		},
	}
	report, err := games.Check(context.Background(), sound, games.Options{
		Custom: []games.Adversary{topBit}, Adversary: "top-bit", Seed: "example",
	})
	if err != nil {
		log.Fatal(err)
	}
	r := report.Results[0]
	fmt.Printf("%s: %s, in [%.2f, %.2f]; its control is %s\n", r.Key, r.Verdict, r.Low, r.High, r.Control.Verdict)
	// Output: kem top-bit: bounded, in [0.00, 0.01]; its control is broken
}
