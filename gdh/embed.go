package gdh

import (
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/kemworld"
	"example.com/sphinxgames/internal/sphinx/rokem"
)

// An embedding is what both reductions share: g^x1 stands for the public key,
// and g^x2 for α_j.
type embedding struct {
	cdh
	coins *seed.Stream
	// decoded saves work: in a pairing group, decoding costs a pairing.
	decoded map[string]group.Element
}

func embed(c cdh, coins seed.Seed) embedding {
	return embedding{c, coins.Stream(), map[string]group.Element{}}
}

func (e embedding) PublicKey() []byte { return e.x1.Bytes() }

// element returns nil for what is no group element.
func (e embedding) element(b string) group.Element {
	element, seen := e.decoded[b]
	if !seen {
		element, _ = e.group.Decode([]byte(b))
		e.decoded[b] = element
	}
	return element
}

func (e embedding) fresh() rokem.Secrets { return rokem.RandomSecrets(e.coins.Seed()) }

// layers chooses every oracle output at random, and works outward from α_j with
// the blinding factors and their inverses. It also flips the simulated bit.
func (e embedding) layers(n, j int) (c kemworld.Challenge, alphas []string, b int) {
	elements := make([]group.Element, n)
	for range n {
		c.Layers = append(c.Layers, e.fresh())
	}
	elements[j] = e.x2
	for i, layer := range slices.Backward(c.Layers[:j]) {
		elements[i] = elements[i+1].Exp(e.group.Inverse(e.group.Scalar(layer.Blind)))
	}
	for i := j + 1; i < n; i++ {
		elements[i] = elements[i-1].Exp(e.group.Scalar(c.Layers[i-1].Blind))
	}
	for _, element := range elements {
		alpha := string(element.Bytes())
		alphas, e.decoded[alpha] = append(alphas, alpha), element
	}
	c.First, c.Alpha = []byte(alphas[0]), []byte(alphas[j])
	return c, alphas, e.coins.IntN(2)
}

// A pair is a query to h_b.
type pair struct{ alpha, shared string }
