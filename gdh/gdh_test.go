package gdh

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/kemworld"
	"example.com/sphinxgames/internal/sphinx/rokem"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial"
)

var toy = group.Toy()

func element(b []byte) group.Element {
	e, err := toy.Decode(b)
	if err != nil {
		panic(err)
	}
	return e
}

// A step is one oracle call on elements picked from a growing pool.
type step struct {
	Call         string
	Pick, Factor int
	Keys, J      int
}

var calls = []string{"decapsulate", "h_*", "h_b", "h_b of a layer", "h_b of another", "challenge", "garbage"}

var scripts = rapid.SliceOfN(rapid.Custom(func(t *rapid.T) step {
	return step{
		rapid.SampledFrom(calls).Draw(t, "call"),
		rapid.IntRange(0, 5).Draw(t, "pick"), rapid.IntRange(0, 3).Draw(t, "factor"),
		rapid.IntRange(0, 3).Draw(t, "keys"), rapid.IntRange(0, 3).Draw(t, "j"),
	}
}), 15, 50)

// pattern plays a script, and returns which answers equal which. The
// adversary's keys are powers of PK, and its alphas powers of the challenge's
// by the same exponents, so secrets collide in every way that they can. It
// stops before it would ask about s_j.
func pattern(script []step, got *[]int) func(*kem.Oracles) bool {
	return func(o *kem.Oracles) bool {
		pk := element(o.PublicKey())
		secret := toy.Log(pk)
		random := func() group.Scalar { return toy.Scalar(seed.Seed(o.RandomExponent())) }
		factors := []group.Scalar{toy.Scalar(group.One), random(), random(), random()}
		alphas := []group.Element{toy.Base(toy.Scalar(seed.Seed(o.RandomExponent()))), toy.Base(factors[0])}
		var answers []any
		record := func(values ...any) {
			for _, v := range values {
				answers = append(answers, v)
				*got = append(*got, slices.Index(answers, v))
			}
		}
		var forbidden group.Element
		challenge := func(s step) {
			var keys [][]byte
			for _, f := range factors[1 : 1+s.Keys] {
				keys = append(keys, pk.Exp(f).Bytes())
			}
			c := o.Challenge(keys, min(s.J, s.Keys))
			alpha := element(c.First)
			for _, layer := range c.Layers {
				record(layer.Keys, layer.Blind)
				alphas = slices.Insert(alphas, 0, alpha)
				alpha = alpha.Exp(toy.Scalar(seed.Seed(layer.Blind)))
			}
			record(slices.Index(alphas, element(c.Alpha)))
			forbidden = element(c.Alpha).Exp(secret)
		}

		for _, s := range script {
			base := alphas[s.Pick%len(alphas)]
			alpha := base.Exp(factors[s.Factor])
			shared := alpha.Exp(secret)
			switch {
			case s.Call == "challenge" && forbidden == nil:
				challenge(s)
			case s.Call == "decapsulate":
				secrets, ok := o.Decapsulate(alpha.Bytes())
				record(secrets.Keys, secrets.Blind, ok)
			case s.Call == "garbage":
				_, ok := o.Decapsulate([]byte{byte(s.Pick)})
				record(ok, o.HashStar([]byte{byte(s.Pick)}), o.HashB(nil, alpha.Bytes()))
			case shared == forbidden:
			case s.Call == "h_*":
				record(o.HashStar(shared.Bytes()))
			case s.Call == "h_b":
				record(o.HashB(alpha.Bytes(), shared.Bytes()))
			case s.Call == "h_b of a layer":
				record(o.HashB(base.Bytes(), shared.Bytes()))
			case s.Call == "h_b of another":
				record(o.HashB(alphas[0].Bytes(), shared.Bytes()))
			}
		}
		if forbidden == nil {
			challenge(step{})
		}
		return false
	}
}

func play(t require.TestingT, from string, f func(*trial.T)) {
	require.NoError(t, schemetest.Run(schemetest.Quick(""), from, func(t *trial.T) bool { f(t); return false }).Err)
}

func TestTheReductionIsConsistentWhereverTheChallengerIs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		script, b, from := scripts.Draw(t, "script"), rapid.IntRange(0, 1).Draw(t, "b"), rapid.String().Draw(t, "seed")
		var real, simulated []int
		var solved bool
		play(t, from, func(t *trial.T) { kemworld.Play(t, toy, kemworld.Real(t, rokem.New(toy), b), pattern(script, &real)) })
		play(t, from, func(t *trial.T) { _, solved = Reduce(t, toy, pattern(script, &simulated)) })
		require.Equal(t, real, simulated)
		require.False(t, solved, "the adversary never asked about s_j")
	})
}

// With y_0 = PK^f, decapsulating α_0^f must return the keys of layer 0.
func TestTheGapInThePrintedReductionIsClosed(t *testing.T) {
	for _, g := range []group.Gap{toy, group.BLS12381()} {
		var consistent bool
		play(t, "gap", func(t *trial.T) {
			consistent, _ = Reduce(t, g, func(o *kem.Oracles) bool {
				f := o.RandomExponent()
				c := o.Challenge([][]byte{o.Exp(o.PublicKey(), f)}, 1)
				secrets, _ := o.Decapsulate(o.Exp(c.First, f))
				return secrets.Keys == c.Layers[0].Keys
			})
		})
		assert.True(t, consistent)
	}
}

func TestEitherOracleSetsTheBadFlag(t *testing.T) {
	for name, ask := range map[string]func(o *kem.Oracles, alpha, shared []byte){
		"h_*": func(o *kem.Oracles, _, shared []byte) { o.HashStar(shared) },
		"h_b": func(o *kem.Oracles, alpha, shared []byte) { o.HashB(alpha, shared) },
	} {
		var solved bool
		play(t, name, func(t *trial.T) {
			_, solved = Reduce(t, toy, func(o *kem.Oracles) bool {
				alpha := o.Challenge(nil, 0).Alpha
				ask(o, alpha, element(alpha).Exp(toy.Log(element(o.PublicKey()))).Bytes())
				ask(o, alpha, alpha) // a later query must not replace the answer
				return false
			})
		})
		assert.True(t, solved, name)
	}
}

// Whoever can keep the oracles consistent can decide DDH: take the tuple's
// parts as PK, alpha and a hash query, and see whether the answers agree.
func TestAConsistentSimulatorDecidesDDH(t *testing.T) {
	const tuples = 200
	r := seed.FromText("converse").Stream()
	right := map[string]int{}
	for i := range tuples {
		c, _ := newCDH(toy, r.Seed())
		z, isDH := toy.Base(toy.Scalar(r.Seed())), i%2 == 0
		if isDH {
			z = c.x2.Exp(toy.Log(c.x1))
		}
		worlds := map[string]kemworld.World{"consistent": newReduction(c, toy.DDH, r.Seed()), "guessing": newGuesser(c, r.Seed())}
		for name, w := range worlds {
			keys := w.HashStar(z.Bytes())
			if secrets, _ := w.Decapsulate(c.x2.Bytes()); (secrets.Keys == keys) == isDH {
				right[name]++
			}
		}
	}
	assert.Equal(t, map[string]int{"consistent": tuples, "guessing": tuples / 2}, right)
}

func TestTheGuesserIsNoStrawMan(t *testing.T) {
	for _, order := range []string{"d*b", "db*", "*db", "*bd", "bd*", "b*d"} {
		var consistent bool
		play(t, order, func(t *trial.T) {
			consistent = Guess(t, toy, func(o *kem.Oracles) bool {
				defer o.Challenge(nil, 0)
				r := toy.Scalar(seed.Seed(o.RandomExponent()))
				alpha, shared := toy.Base(r).Bytes(), element(o.PublicKey()).Exp(r).Bytes()
				var hashed, decapsulated kem.Secrets
				for _, call := range order {
					switch call {
					case 'd':
						decapsulated, _ = o.Decapsulate(alpha)
					case '*':
						hashed.Keys = o.HashStar(shared)
					case 'b':
						hashed.Blind = o.HashB(alpha, shared)
					}
				}
				return hashed == decapsulated
			})
		})
		assert.True(t, consistent, order)
	}
}
