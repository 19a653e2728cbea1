package format

import (
	"bytes"
	"crypto/subtle"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/rokem"
	"example.com/sphinxgames/scheme"
)

// A label is a name or a reply identifier. The zero label is reserved: it marks
// the exit in a header, and "no reply" in a payload.
type label = [Kappa]byte

// Hops runs the KEM along a path; see [rokem.KEM.Encapsulate].
func (f *Format) Hops(x seed.Seed, path []scheme.Hop, replace map[int]rokem.Secrets) ([]Hop, error) {
	if len(path) < 1 || len(path) > f.MaxPath {
		return nil, refusal("a path has 1 to %d relays, not %d", f.MaxPath, len(path))
	}
	keys := make([][]byte, len(path))
	for i, hop := range path {
		switch {
		case len(hop.Name) != Kappa:
			return nil, refusal("the name of relay %d has %d bytes, not %d", i+1, len(hop.Name), Kappa)
		case label(hop.Name) == label{}:
			return nil, refusal("the name of relay %d is the reserved exit marker", i+1)
		case i > 0 && bytes.Equal(hop.Name, path[i-1].Name):
			return nil, refusal("relay %d follows itself, which would mark the end of a reply", i)
		}
		keys[i] = hop.Public
	}
	layers, err := f.KEM.Encapsulate(x, keys, replace)
	if err != nil {
		return nil, refusal("%w", err)
	}
	hops := make([]Hop, len(path))
	for i, layer := range layers {
		hops[i] = f.Key(path[i].Name, layer)
	}
	return hops, nil
}

// Filler is Φ: what these hops leave at the end of beta, given what was there.
func (f *Format) Filler(inherited []byte, hops []Hop) []byte {
	filler := make([]byte, len(inherited), f.StreamSize())
	copy(filler, inherited)
	for _, hop := range hops {
		filler = filler[:len(filler)+f.HopSize()]
		subtle.XORBytes(filler, filler, hop.Stream[len(hop.Stream)-len(filler):])
	}
	return filler
}

// An Ending is what the last relay finds in beta. With only Padding set, it
// tells the relay that it is the exit.
type Ending struct {
	Address, ID label
	Padding     seed.Seed
}

// Headers returns the header of each hop, for a path that ends with them.
// Inherited is the filler that earlier hops leave.
func (f *Format) Headers(hops []Hop, inherited []byte, end Ending) [][]byte {
	last := hops[len(hops)-1]
	filler := f.Filler(inherited, hops[:len(hops)-1])
	padding := f.Padding(end.Padding, last.Stream[2*Kappa:f.BetaSize()-len(filler)])
	header := f.Header(last, slices.Concat(end.Address[:], end.ID[:], padding), filler)
	return f.Wrap(hops[:len(hops)-1], last.Name, header)
}

// Wrap puts hops in front of inner, the header for the relay next. It returns
// their headers, followed by inner.
func (f *Format) Wrap(hops []Hop, next, inner []byte) [][]byte {
	headers := make([][]byte, len(hops)+1)
	headers[len(hops)] = inner
	for i, hop := range slices.Backward(hops) {
		_, beta, gamma := f.split(headers[i+1])
		headers[i] = f.Header(hop, slices.Concat(next, gamma, beta[:len(beta)-f.HopSize()]), nil)
		next = hop.Name
	}
	return headers
}

// Header returns the header whose beta is contents, encrypted, and then filler.
func (f *Format) Header(hop Hop, contents, filler []byte) []byte {
	header := make([]byte, f.HeaderSize())
	alpha, beta, gamma := f.split(header)
	copy(alpha, hop.Alpha)
	copy(beta[subtle.XORBytes(beta, contents, hop.Stream):], filler)
	copy(gamma, f.mac(hop.Keys.Mu, beta))
	return header
}

func (f *Format) split(packet []byte) (alpha, beta, gamma []byte) {
	betaEnd := f.AlphaSize + f.BetaSize()
	return packet[:f.AlphaSize], packet[f.AlphaSize:betaEnd], packet[betaEnd:f.HeaderSize()]
}
