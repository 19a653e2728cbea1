package hybrid

import "example.com/sphinxgames/internal/seed"

// A randomPermutation is sampled as it is used, in either direction.
type randomPermutation struct {
	coins             seed.Seed
	images, preimages map[string]string
}

func newRandomPermutation(coins seed.Seed) *randomPermutation {
	return &randomPermutation{coins, map[string]string{}, map[string]string{}}
}

func (p *randomPermutation) Encrypt(block []byte) {
	p.sample("image of ", block, p.images, p.preimages)
}

func (p *randomPermutation) Decrypt(block []byte) {
	p.sample("preimage of ", block, p.preimages, p.images)
}

// sample draws by the input and not by the order of calls, so that neighbouring
// hybrids agree wherever their difference does not reach.
func (p *randomPermutation) sample(label string, block []byte, there, back map[string]string) {
	input := string(block)
	if _, known := there[input]; !known {
		r := p.coins.Derive(label + input).Stream()
		var output string
		for taken := true; taken; _, taken = back[output] {
			output = string(r.Bytes(len(block)))
		}
		there[input], back[output] = output, input
	}
	copy(block, there[input])
}

type identity struct{}

func (identity) Encrypt([]byte) {}
func (identity) Decrypt([]byte) {}
