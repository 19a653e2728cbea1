package reports

import (
	"bytes"

	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/scheme"
)

// measured returns a judged result with 1000 trials a world.
func measured(game, adversary string, ones int) Result {
	key := Key{Game: game, Rules: defaultRules, Case: "j←=0", Adversary: adversary}
	r := Result{Key: key, Scheme: "mix", Trials: []int{1000, 1000}, Ones: []int{0, ones}, Epsilon: 0.01, Interval: "exact"}
	r.Judge(1e-9)
	return r
}

func unplayed(game, adversary string, v Verdict) Result {
	r := measured(game, adversary, 0)
	r.Verdict, r.Reason = v, "a reason"
	return r
}

func reportOf(results ...Result) *Report {
	settings := Settings{Command: "games", Epsilon: 0.01, Alpha: 1e-6}
	return &Report{Format: FormatVersion, Seed: "seed", Settings: settings, Scheme: Scheme{Name: "mix"}, Results: results}
}

// hostile is what a scheme might call itself.
const hostile = "</title></code><script>alert(1)</script><img src=x>]]>|`*_[a](http://b) @all" +
	"\x1b[2J\u202e\x00\n# forged\n  ::error::x ##[error]y"

// hostileReport has that text in every place that a scheme or a file can fill.
func hostileReport() *Report {
	broken, hop, failed := measured("tlu", "sweep", 1000), measured("sti", "learned", 1000), unplayed("slu", "learned", Error)
	spots := []Spot{{Offset: 31, Size: 1}, {View: hostile, ViewSize: 90, Offset: 8, Size: 99}}
	witness := &Witness{hostile, 1, hostile, []Event{{hostile, hostile}}}
	broken.Finding = &Finding{
		Text: hostile, Fix: hostile, Kind: hostile, Roles: []string{hostile}, Signature: hostile, Spots: spots, Witness: witness,
	}
	broken.Finding.Example = &Example{
		Shape: hostile, Role: hostile, Change: hostile, Name: hostile, Packet: hostile, Answer: hostile, PeerAnswer: hostile,
	}
	broken.Reproduce, failed.Reason = hostile, hostile
	hop.Hop, hop.Step, hop.Assumption = "H3-H4", hostile, hostile
	bounded := measured("tlu", "tagging", 0)
	bounded.Control, bounded.Reach = new(measured("tlu", "tagging", 1000)), hostile
	bounded.Control.Scheme = hostile

	r := reportOf(bounded, broken, hop, failed, unplayed("kem", "dlog", NotApplicable), measured("tlu", "coin", 5))
	r.Seed, r.Notes, r.Reproduce, r.Stopped = hostile, []string{hostile}, hostile, hostile
	r.Peer, r.Untried = hostile, []Untried{{Kind: hostile, Needs: hostile}}
	r.Scheme = Scheme{hostile, 100, 200, []scheme.Field{{Name: hostile, Size: 32}}}
	return r
}

func render(t require.TestingT, r *Report, format string) string {
	var b bytes.Buffer
	require.NoError(t, r.Write(&b, format))
	return b.String()
}

// parse is ReadFile without the file.
func parse(data []byte) (*Report, error) {
	data, err := toUTF8(data)
	if err != nil {
		return nil, err
	}
	return parseText(data)
}
