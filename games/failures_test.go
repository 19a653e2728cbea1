package games_test

import (
	"crypto/sha256"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/lightning"
)

// trailing adds bytes to the end of a sound failure. Each hook gets the bytes so far.
type trailing struct {
	schemetest.Failing
	first func(packet, message []byte) []byte
	next  func(packet, trailer []byte) []byte
	size  int
}

func (s trailing) Fail(relay scheme.Relay, packet, message []byte) ([]byte, error) {
	failure, err := s.Failing.Fail(relay, packet, message)
	return append(failure, s.first(slices.Concat(relay.Secret, packet), message)...), err
}

func (s trailing) Wrap(relay scheme.Relay, packet, failure []byte) ([]byte, error) {
	end := max(0, len(failure)-s.size)
	wrapped, err := s.Failing.Wrap(relay, packet, failure[:end])
	return append(wrapped, s.next(slices.Concat(relay.Secret, packet), failure[end:])...), err
}

func (s trailing) Blame(trace, failure []byte) (int, []byte, error) {
	return s.Failing.Blame(trace, failure[:max(0, len(failure)-s.size)])
}

func hashByte(b []byte) []byte {
	sum := sha256.Sum256(b)
	return sum[:1]
}

// reading changes what the sender makes of a failure.
type reading struct {
	schemetest.Failing
	read func(hop int, message, failure []byte) (int, []byte)
}

func (s reading) Blame(trace, failure []byte) (int, []byte, error) {
	hop, message, err := s.Failing.Blame(trace, failure)
	hop, message = s.read(hop, message, failure)
	return hop, message, err
}

// With oneLength, relays pass on failures of the usual length only.
type oneLength struct{ schemetest.Failing }

func (s oneLength) Wrap(relay scheme.Relay, packet, failure []byte) ([]byte, error) {
	if len(failure) != 49 {
		return nil, nil
	}
	return s.Failing.Wrap(relay, packet, failure)
}

type fragileRelay struct{ schemetest.Failing }

func (s fragileRelay) Wrap(relay scheme.Relay, packet, failure []byte) ([]byte, error) {
	_ = [1 << 15]byte{}[len(failure)]
	return s.Failing.Wrap(relay, packet, failure)
}

// shortStream relays encrypt only the start of a failure.
type shortStream struct{ schemetest.Failing }

func (s shortStream) Wrap(relay scheme.Relay, packet, failure []byte) ([]byte, error) {
	end := min(len(failure), 1024)
	wrapped, err := s.Failing.Wrap(relay, packet, failure[:end])
	return append(wrapped, failure[end:]...), err
}

func brokenCases(report *reports.Report) (cases []string) {
	for _, r := range report.Results {
		if r.Verdict == reports.Broken {
			cases = append(cases, r.Case)
		}
	}
	return cases
}

func TestEachFlawOfAFailureBreaksItsOwnCase(t *testing.T) {
	sound := schemetest.WithFailures("sound")
	random := func(packet, _ []byte) []byte { return hashByte(packet) }
	for name, c := range map[string]struct {
		scheme          scheme.Scheme
		adversary, says string
		cases           []string
	}{
		"two-hops":      {schemetest.WithFailures("two-hops"), "honest", "hop 3 of 3 fails", []string{"arrival"}},
		"checksum":      {schemetest.WithFailures("checksum"), "tamper", "honest and did not send that", []string{"integrity"}},
		"unwrapped":     {schemetest.WithFailures("unwrapped"), "learned", "followed across", []string{"unlinkability"}},
		"one-keystream": {schemetest.WithFailures("one-keystream"), "learned", "followed across", []string{"unlinkability"}},
		"unpadded":      {schemetest.WithFailures("unpadded"), "learned", "what the failing hop said", []string{"secrecy"}},
		"short-panic":   {schemetest.WithFailures("short-panic"), "malformed", "blame: panic", []string{"robustness"}},

		"a long failure crashes a relay": {fragileRelay{sound}, "malformed", "wrap: panic", []string{"robustness"}},
		"a byte outside the MAC": {
			trailing{sound, random, random, 1}, "tamper", "takes it for the real one", []string{"integrity"},
		},
		"a byte that no hop changes": {
			trailing{sound, random, func(_, b []byte) []byte { return b }, 1}, "learned", "byte 49 of", []string{"unlinkability"},
		},
		"a keystream that ends": {shortStream{sound}, "learned", "followed across", []string{"unlinkability"}},
		"a mark of the first layer": {
			trailing{sound, func(_, _ []byte) []byte { return []byte{1} }, func(_, _ []byte) []byte { return []byte{0} }, 1},
			"learned", "can tell which hop failed", []string{"secrecy"},
		},
		"one length of message is lost": {reading{sound, func(hop int, m, _ []byte) (int, []byte) {
			return hop * min(1, max(len(m)-19, 19-len(m))), m
		}}, "honest", "(19 bytes), and the sender cannot read it", []string{"arrival"}},
		"an authentic message is trusted": {reading{sound, func(hop int, m, _ []byte) (int, []byte) {
			if len(m) > 0 && m[0] == 0x42 {
				panic("an unknown code")
			}
			return hop, m
		}}, "malformed", "a failure of its own with message 42", []string{"robustness"}},
	} {
		t.Run(name, func(t *testing.T) {
			report := play(t, c.scheme, games.Options{Game: "failures", Adversary: c.adversary, Trials: 60})
			require.Equal(t, c.cases, brokenCases(report), text(t, report))
			assert.Contains(t, onlyCause(t, report).Text, c.says)
		})
	}
}

func TestOneLengthOfMessageThatShowsIsFound(t *testing.T) {
	longerAt19 := func(_, message []byte) []byte { return make([]byte, 1-min(1, max(len(message)-19, 19-len(message)))) }
	s := trailing{schemetest.WithFailures("sound"), longerAt19, func(_, b []byte) []byte { return b }, 0}
	report := play(t, s, games.Options{Game: "failures", Adversary: "learned", Trials: 60})
	assert.Contains(t, onlyCause(t, report).Text, "what the failing hop said: the length of the failure")
}

func TestSoundFailuresAreBounded(t *testing.T) {
	sound := schemetest.WithFailures("sound")
	for name, s := range map[string]scheme.Scheme{"any length": sound, "one length": oneLength{sound}} {
		report := play(t, s, games.Options{Game: "failures"})
		assert.Equal(t, []reports.Verdict{reports.Bounded}, verdicts(report), name, text(t, report))
		assert.Len(t, report.Results, 5)
	}
}

func TestWithOneHopOnlyTheLinkCanBeAttacked(t *testing.T) {
	report := play(t, schemetest.Sphinx("group=toy,hops=1,message=16,failures=sound"), games.Options{Game: "failures"})
	assert.Equal(t, []reports.Verdict{reports.Bounded, reports.NotApplicable}, verdicts(report), text(t, report))
	report = play(t, schemetest.Sphinx("group=toy,hops=1,message=16,failures=short-panic"), games.Options{Game: "failures"})
	assert.Contains(t, brokenCases(report), "robustness")
}

func TestHopsCountedFromZeroAreTheAdaptersMistake(t *testing.T) {
	s := reading{schemetest.WithFailures("sound"), func(hop int, m, _ []byte) (int, []byte) { return max(0, hop-1), m }}
	assert.Contains(t, play(t, s, games.Options{Game: "failures"}).Refused, "counts from 0")
}

func TestEachSideReadsTheFailuresOfTheOther(t *testing.T) {
	options := games.Options{Adversary: "honest", Peer: schemetest.WithFailures("sound"), Trials: 60}
	assert.Empty(t, brokenCases(play(t, schemetest.WithFailures("sound"), options)))
	report := play(t, schemetest.WithFailures("one-keystream"), options)
	assert.Equal(t, []string{"failures"}, brokenCases(report))
	assert.Equal(t, "disagree", onlyCause(t, report).Kind)
}

func TestLightningsFailuresAndFilterAreBounded(t *testing.T) {
	slow.Only(t)
	s, err := lightning.New("filler=deterministic")
	require.NoError(t, err)
	for _, game := range []string{"failures", "filter"} {
		expect(t, play(t, s, games.Options{Game: game}), bounded)
	}
}
