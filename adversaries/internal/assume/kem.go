package assume

import (
	"bytes"
	"maps"
	"slices"
	"sync/atomic"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/adversaries/internal/hygiene"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// SecretKeys checks that nothing which protects a layer can be had without the relay's secret.
func SecretKeys(l game.Checks) game.Check {
	keys, refused := probe.Keys(l.Lab), new(atomic.Bool)
	check := func(k *lab.Kit, at shape.Layer) []search.Own {
		found, tried := withoutSecret(k, at)
		if !tried {
			refused.Store(true)
		}
		return append(found, unblinded(k, keys, at)...)
	}
	found := everyLayer(l.Lab, search.Found{}, check)
	blames := func(codes ...reports.Code) bool {
		return slices.ContainsFunc(found.Witnesses, func(w search.Own) bool { return slices.Contains(codes, w.Code) })
	}
	if !blames(reports.CodeNoSecretNeeded, reports.CodeKeyPublic, reports.CodeAlphaUnchanged, reports.CodeSpentKey) {
		found = search.Cases(l.Lab, found, shape.Smallest(l.Sizes), func(k *lab.Kit, site shape.Site) []search.Own {
			return publicBlinding(l.Lab, k, keys, site.Reach(k))
		})
	}
	if l.Traits.Secrets && !blames(reports.CodeNoSecretNeeded) {
		found = hygiene.Survey(l.Lab, found, hygiene.Enough, nil)
	}
	l.Reach = "it processed every layer of every shape with a wrong secret, and tried the usual public blinding factors"
	untried(l, refused.Load(), "keys that need no secret", fault.WrongSecret)
	untried(l, !l.Traits.Secrets, "a single key that needs no secret, is short, or overlaps another", fault.DropSecrets)
	untried(l, len(keys) == 0, "an alpha that can be followed through a relay", fault.Alpha)
	untried(l, true, "a group or a KEM that is weak in itself", "")
	return search.Check(l.Lab, found, anyLayer(check))
}

// impostor processes a layer with the relay's name and public key, and another's
// secret. An adapter may fail on that, and is then not at fault.
func impostor(k *lab.Kit, at shape.Layer) (out scheme.Outcome, secrets map[string][]byte, tried bool) {
	wrong := at.Relay
	if wrong.Secret = k.NewRelay().Secret; bytes.Equal(wrong.Secret, at.Relay.Secret) {
		wrong.Secret = k.NewRelay().Secret // it was the same relay of the pool
	}
	tried = k.Tolerating(func() {
		out, secrets = k.Process(wrong, at.Packet, at.Pending()...), k.Secrets(wrong, at.Packet, at.Pending()...)
	})
	return out, secrets, tried
}

func peels(got, want scheme.Outcome) bool {
	sameContents := bytes.Equal(got.Next, want.Next) && bytes.Equal(got.Message, want.Message) && bytes.Equal(got.Receiver, want.Receiver)
	return got.Kind == want.Kind && sameContents && len(want.Next)+len(want.Message)+len(want.Receiver) >= pieceSize
}

func needsNoSecret(k *lab.Kit, at shape.Layer) bool {
	out, _, _ := impostor(k, at)
	return peels(out, at.Out)
}

func withoutSecret(k *lab.Kit, at shape.Layer) (found []search.Own, tried bool) {
	report := func(key, what string, args ...any) []search.Own {
		found := witness(at, reports.CodeKeyPublic, "with a wrong secret key, "+at.Name()+" "+what, args...)
		found[0].Signature = key
		return found
	}
	out, guessed, tried := impostor(k, at)
	if peels(out, at.Out) {
		return witness(at, reports.CodeNoSecretNeeded, "with a wrong secret key, %s peels its layer all the same", at.Name()), true
	}
	if len(guessed) > 0 {
		real := k.Secrets(at.Relay, at.Packet, at.Pending()...)
		for _, name := range slices.Sorted(maps.Keys(real)) {
			// The sender may list keys that it keeps in its state.
			if !hygiene.IsPublic(name) && !bytes.Contains(slices.Concat(at.Pending()...), real[name]) &&
				guesses(k, at, name, real[name], guessed[name]) {
				found = append(found, report(name, "derives its key %q all the same, so anyone can", name)...)
			}
		}
	}
	// What is not encrypted at all is for other checks, and so is what a sender's state opens.
	if offset, opens := common(out.View, at.Out.View, at.Packet, at.Relay.Public); opens && found == nil && at.Pending() == nil {
		found = report("view", "decrypts its view from byte %d on all the same, so anyone can", offset)
	}
	if found == nil && out.Kind != scheme.Drop && passesOnlyHonestHeaders(k, at) {
		found = report("mac", "accepts the header all the same, so anyone can compute its MAC")
	}
	return found, tried
}

// guesses reports whether a key that was derived without the secret is the real one, in whole or in part.
func guesses(k *lab.Kit, at shape.Layer, name string, real, guessed []byte) bool {
	if _, inPart := common(guessed, real); inPart || !bytes.Equal(guessed, real) {
		return inPart
	}
	for range pieceSize { // a short key may be equal by chance
		if _, again, _ := impostor(k, at); !bytes.Equal(again[name], real) {
			return false
		}
	}
	return true
}

// passesOnlyHonestHeaders tells a MAC with a public key from one that is short or missing.
func passesOnlyHonestHeaders(k *lab.Kit, at shape.Layer) bool {
	const tries = 48
	header, dropped := len(k.Header(at.Packet)), 0
	for i := range tries {
		if out, _, _ := impostor(k, at); out.Kind == scheme.Drop {
			return false
		}
		if at.Process(k, search.Flip(i*header/tries, 0).Apply(at.Packet)).Kind == scheme.Drop {
			dropped++
		}
	}
	return dropped == tries
}

// alphas returns a key before and after a relay.
func alphas(key curve.Key, at shape.Layer) (before, after []byte, forwards bool) {
	if at.Out.Kind != scheme.Forward || min(len(at.Packet), len(at.Out.Packet)) < key.Offset+key.Size {
		return nil, nil, false
	}
	return at.Packet[key.Offset:][:key.Size], at.Out.Packet[key.Offset:][:key.Size], true
}

func followed(code reports.Code, key curve.Key, at shape.Layer, format string, args ...any) []search.Own {
	found := witness(at, code, format, args...)
	found[0].Spots = []reports.Spot{{Offset: key.Offset, Size: key.Size}}
	return found
}

func unblinded(k *lab.Kit, keys []curve.Key, at shape.Layer) []search.Own {
	for _, key := range keys {
		if before, after, forwards := alphas(key, at); !forwards || !bytes.Equal(before, after) || key.Size < 4 {
			continue
		}
		if !isSpent(k, key, at) {
			return followed(reports.CodeAlphaUnchanged, key, at, "alpha is unchanged across %s, which links the two layers", at.Name())
		}
		const text = "%s sends on a key unchanged that the next relay does not read, which links the two layers"
		return followed(reports.CodeSpentKey, key, at, text, at.Name())
	}
	return nil
}

// isSpent reports whether the next relay has no use for a key that a relay passes
// on. One change would not tell: a decoder may ignore a bit, or a short MAC miss it.
func isSpent(k *lab.Kit, key curve.Key, at shape.Layer) (unread bool) {
	const changes = 16
	next := func(packet []byte) scheme.Outcome {
		return at.Onion.Route.Walk(k, at.Hop+1, at.Hop+2, packet).Last().Out
	}
	_ = k.Attempt(func() { // the guard writes each crash to the ledger
		want := next(at.Out.Packet)
		for i := range changes {
			got := next(search.Flip(key.Offset+i*key.Size/changes, i%8).Apply(at.Out.Packet))
			if got.Kind != want.Kind || !bytes.Equal(got.Next, want.Next) || !bytes.Equal(got.Message, want.Message) {
				return
			}
		}
		unread = want.Kind != scheme.Drop
	})
	return unread
}
