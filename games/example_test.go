package games_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/games"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/sphinx"
)

func ExampleCheck() {
	flawed, err := sphinx.New("padding=zero") // or any scheme.Scheme
	if err != nil {
		log.Fatal(err)
	}
	report, err := games.Check(context.Background(), flawed, games.Options{Adversary: "zero-padding", Seed: "example"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Summary())
	fmt.Println(report.Results[0].Finding.Witness.Note)
	// Output:
	// Attack found on sphinx:padding=zero: sti is broken by zero-padding.
	// the exit sees 464 zero bytes in runs, and reads path length 1
}

func ExampleAdversary() {
	sound, err := sphinx.New("")
	if err != nil {
		log.Fatal(err)
	}
	unblinded, err := sphinx.New("blinding=off")
	if err != nil {
		log.Fatal(err)
	}
	samePrefix := games.Adversary{
		Name: "same-prefix", Game: "tlu", Control: unblinded,
		Play: func(o *challenger.Oracles) bool {
			before := o.Challenge(challenger.Challenge{
				Message: o.Random(o.Info().MessageSize), Receiver: o.Random(o.Info().ReceiverSize),
				Path: []scheme.Relay{o.Honest(), o.NewRelay()}, J: 1,
			})
			return bytes.HasPrefix(o.Proc(o.Honest(), before).Packet, before[:8])
		},
	}
	report, err := games.Check(context.Background(), sound, games.Options{
		Custom: []games.Adversary{samePrefix}, Adversary: "same-prefix", Seed: "example",
	})
	if err != nil {
		log.Fatal(err)
	}
	result := report.Results[0]
	fmt.Printf("%s: %s; its control is %s\n", result.Key, result.Verdict, result.Control.Verdict)
	// Output: tlu same-prefix: bounded; its control is broken
}
