package assume

import (
	"bytes"
	"crypto/sha256"
	"crypto/sha3"
	"crypto/sha512"
	"iter"
	"slices"

	"golang.org/x/crypto/blake2b"
	"golang.org/x/crypto/blake2s"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// publicBlinding looks for a way from alpha to the next alpha that needs no secret.
func publicBlinding(l *lab.Lab, k *lab.Kit, keys []curve.Key, at shape.Layer) []search.Own {
	for _, key := range keys {
		before, after, forwards := alphas(key, at)
		if !forwards {
			continue
		}
		for name, factor := range publicFactors(l, before, at) {
			if slices.ContainsFunc(key.Powers(before, factor), func(power []byte) bool { return bytes.Equal(power, after) }) {
				return followed(reports.CodeBlindingPublic, key, at,
					"the blinding factor at %s is %s, so anyone can follow a packet through it", at.Name(), name)
			}
		}
		if key.Group != "" && ignoresRelay(l, k, key, at) {
			return followed(reports.CodeBlindingPublic, key, at,
				"the blinding at %s does not depend on its key, so anyone can follow a packet through it", at.Name())
		}
	}
	return nil
}

// publicFactors yields the usual hashes of what a link shows, and small constants.
func publicFactors(l *lab.Lab, alpha []byte, at shape.Layer) iter.Seq2[string, []byte] {
	type named struct {
		name  string
		bytes []byte
	}
	public := at.Relay.Public
	inputs := []named{
		{"alpha", alpha}, {"alpha and the public key", slices.Concat(alpha, public)},
		{"the public key and alpha", slices.Concat(public, alpha)},
		{"the public key", public}, {"alpha and the relay's name", slices.Concat(alpha, at.Relay.Name)},
		{"the header", l.Header(at.Packet)},
	}
	for _, name := range []string{"beta", "gamma"} {
		if field, given := l.Field(name); given && field.Offset+field.Size <= len(at.Packet) {
			inputs = append(inputs, named{name, at.Packet[field.Offset:][:field.Size]})
		}
	}
	hashes := func(b []byte) []named {
		sha2, sha512, sha3256 := sha256.Sum256(b), sha512.Sum512(b), sha3.Sum256(b)
		blake256, blake512, blakeS := blake2b.Sum256(b), blake2b.Sum512(b), blake2s.Sum256(b)
		return []named{
			{"SHA-256", sha2[:]}, {"SHA-512", sha512[:]}, {"SHA-512, cut,", sha512[:32]}, {"SHA3-256", sha3256[:]},
			{"BLAKE2b-256", blake256[:]}, {"BLAKE2b-512", blake512[:]}, {"BLAKE2s", blakeS[:]},
			{"SHAKE128", sha3.SumSHAKE128(b, 32)}, {"SHAKE256", sha3.SumSHAKE256(b, 32)},
		}
	}
	return func(yield func(string, []byte) bool) {
		factors := []named{{"alpha itself", alpha}, {"the public key itself", public}, {"2", []byte{2}}, {"3", []byte{3}}, {"8", []byte{8}}}
		for i, input := range inputs {
			// A hash of alpha may well have its purpose as a label.
			for _, label := range []string{"", "blind", "blinding", "b"}[:1+3*(1-min(i, 1))] {
				for _, h := range hashes(slices.Concat([]byte(label), input.bytes)) {
					factors = append(factors, named{h.name + " of " + input.name, h.bytes})
				}
			}
		}
		for _, factor := range search.Spread(factors, l.Effort.Changes) {
			if !yield(factor.name, factor.bytes) {
				return
			}
		}
	}
}

// ignoresRelay forms an onion twice from the same coins, with another first relay.
// If the second alpha is the same too, it is a function of the first alone, whatever the hash.
func ignoresRelay(l *lab.Lab, k *lab.Kit, key curve.Key, at shape.Layer) bool {
	// A sender may also choose each alpha, and send it along under the keystream. Only a view rules that out.
	if l.Traits.Unseeded || at.Hop > 0 || l.Extras.Layered || !l.Traits.View || l.Traits.ShortView {
		return false
	}
	c := at.Onion.Shape.Own(k.Kit)
	other := c
	other.Path = slices.Concat([]scheme.Relay{k.NewRelay()}, c.Path[1:])
	var seen [2][2][]byte
	for i, packet := range k.FormAlike(c, other) {
		out := k.Process([...]scheme.Relay{c.Path[0], other.Path[0]}[i], packet)
		before, after, forwards := alphas(key, shape.Layer{Step: trial.Step{Packet: packet, Out: out}})
		if seen[i] = [2][]byte{before, after}; !forwards || bytes.Contains(out.View, after[1:]) {
			return false
		}
	}
	return bytes.Equal(seen[0][0], seen[1][0]) && bytes.Equal(seen[0][1], seen[1][1])
}
