// Package reports holds the results of a run, and reads, writes, compares and
// merges them.
package reports

import (
	"cmp"
	"slices"
	"strings"

	"example.com/sphinxgames/scheme"
)

// FormatVersion is the version of the JSON report that this release writes.
const FormatVersion = 1

const defaultRules = "repaired"

// A Report is everything that one run found. It holds no times, so the same
// seed gives the same report.
type Report struct {
	Format   int      `json:"format"`
	Version  string   `json:"version,omitempty"` // of sphinxgames
	Seed     string   `json:"seed"`
	Settings Settings `json:"settings"`
	Scheme   Scheme   `json:"scheme"`
	Paths    *Paths   `json:"paths,omitempty"`
	// Peer names the second implementation, in the game "interop".
	Peer string `json:"peer,omitempty"`
	// Causes has an entry for each distinct fault; see [Report.FindCauses].
	Causes  []Cause   `json:"causes,omitzero"`
	Untried []Untried `json:"untried,omitempty"`
	// Refused says why the adapter or the peer was refused before any game.
	Refused string `json:"refused,omitempty"`
	// Stopped says why the run ended early, if it did, and Unplayed lists the
	// results that it left undecided.
	Stopped  string   `json:"stopped,omitempty"`
	Unplayed []Key    `json:"unplayed,omitempty"`
	Notes    []string `json:"notes,omitempty"`
	Results  []Result `json:"results"`
	// Reproduce repeats the whole run.
	Reproduce string `json:"reproduce,omitempty"`
	// Rechecks says what has become of each fault of the run's baseline that no row shows.
	Rechecks []Recheck `json:"rechecks,omitempty"`
	// Baseline is set by [Report.Compare].
	Baseline *Comparison `json:"baseline,omitempty"`

	// accepts is set, in place of any findings, if it was read from a file of [Report.Accept].
	accepts []Fault
}

// Settings is what was asked for.
type Settings struct {
	Command   string `json:"command"` // "games", "hybrids" or "paper"
	Game      string `json:"game,omitempty"`
	Adversary string `json:"adversary,omitempty"`
	Rules     string `json:"rules,omitempty"`
	// LeftOut names the known adversaries that the selection does not include.
	LeftOut []string `json:"left_out,omitempty"`

	Trials  int     `json:"trials,omitempty"` // 0 means "stop when decided"
	Epsilon float64 `json:"epsilon"`
	Alpha   float64 `json:"alpha"`
	// AlphaEach is the share of Alpha that each result gets.
	AlphaEach float64 `json:"alpha_each"`
	Shard     int     `json:"shard,omitempty"`
	Shards    int     `json:"shards,omitempty"`
	FailFast  bool    `json:"fail_fast,omitempty"`

	// Audited is false in reports of the first release, which called some results
	// bounded that no fault of the scheme could have broken.
	Audited bool `json:"audited,omitempty"`
}

// Scheme describes the packet format that was played.
type Scheme struct {
	Name       string         `json:"name"`
	HeaderSize int            `json:"header_size,omitempty"`
	PacketSize int            `json:"packet_size,omitempty"`
	Fields     []scheme.Field `json:"fields,omitempty"`
}

// A Verdict is what a result amounts to.
type Verdict string

// The verdicts.
const (
	Broken        Verdict = "broken"         // the interval excludes 0, or there is a witness
	Bounded       Verdict = "bounded"        // the interval lies below ε, and the control was beaten
	Inconclusive  Verdict = "inconclusive"   // neither, so far
	NotApplicable Verdict = "not-applicable" // the scheme lacks something that the adversary needs
	Error         Verdict = "error"          // a trial could not be played
)

var verdicts = []Verdict{Broken, Error, Inconclusive, Bounded, NotApplicable}

// A Key identifies a result from one run to the next.
type Key struct {
	Game      string `json:"game"`
	Rules     string `json:"rules"`
	Case      string `json:"case"`
	Adversary string `json:"adversary"`
	Hop       string `json:"hop,omitempty"`
}

// String names the result for people.
func (k Key) String() string {
	return strings.Join(slices.DeleteFunc([]string{k.title(), k.Hop, k.Adversary}, func(s string) bool { return s == "" }), " ")
}

// title names the game with its case and any unusual rules.
func (k Key) title() string {
	title := strings.TrimSpace(k.Game + " " + k.Case)
	if cmp.Or(k.Rules, defaultRules) != defaultRules {
		title += " (" + k.Rules + ")"
	}
	return title
}

// A Result is one adversary's advantage in one case of one game.
type Result struct {
	Key
	Scheme  string  `json:"scheme"`
	Verdict Verdict `json:"verdict"`
	// Reason explains a verdict that is neither broken nor bounded.
	Reason string `json:"reason,omitempty"`

	Advantage float64 `json:"advantage"`
	Low       float64 `json:"low"`
	High      float64 `json:"high"`
	// Trials and Ones have an entry for each world.
	Trials  []int   `json:"trials"`
	Ones    []int   `json:"ones"`
	Epsilon float64 `json:"epsilon,omitempty"`
	// Interval is "anytime" or "exact"; see package stats.
	Interval string `json:"interval,omitempty"`

	// A hop of a proof has these. A result of the game "assumptions" has Assumption.
	Step       string  `json:"step,omitempty"`
	Assumption string  `json:"assumption,omitempty"`
	Signed     *Signed `json:"signed,omitempty"`
	// Identical says that its two hybrids are the same by construction. It rests
	// on no assumption, and so has no control.
	Identical bool `json:"identical,omitempty"`

	// A claim of the paper has these.
	Claim    string `json:"claim,omitempty"`
	Section  string `json:"section,omitempty"`
	Expected string `json:"expected,omitempty"`
	Holds    *bool  `json:"holds,omitempty"`

	// Finding is the evidence for Broken, or the input behind an Error.
	Finding *Finding `json:"finding,omitempty"`
	// Witnessed says that the finding is certain whatever the counts are, as a
	// crash or an accepted forgery is. They are still those of fresh trials.
	Witnessed bool `json:"witnessed,omitempty"`
	// Cut says that the run stopped before this broken row had finished, so it may have more faults.
	Cut bool `json:"cut,omitempty"`
	// Beside holds faults that the search saw, and that are no loss of this game.
	Beside []Finding `json:"beside,omitempty"`
	// Also holds the row's other findings.
	Also   []Finding `json:"also,omitempty"`
	Shapes *Shapes   `json:"shapes,omitempty"`
	// Blind says why finding nothing shows nothing here. Such a result is broken
	// or not applicable, and never bounded.
	Blind string `json:"blind,omitempty"`
	// Untried lists what this row could not look for.
	Untried []Untried `json:"untried,omitempty"`
	// Reach says how hard a searching adversary looked.
	Reach string `json:"reach,omitempty"`
	// Control is the same adversary against a fault that it must find.
	Control   *Result `json:"control,omitempty"`
	Reproduce string  `json:"reproduce"`
}

// Signed is P[1] in a hop's later hybrid minus P[1] in its earlier one.
type Signed struct {
	Advantage float64 `json:"advantage"`
	Low       float64 `json:"low"`
	High      float64 `json:"high"`
}
