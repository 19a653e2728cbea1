package wire

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/testkit"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A quirk rewrites the answers that contain a marker.
type quirk struct {
	marker  string
	rewrite func(answer string) string
}

func (q quirk) Write(answer []byte) (int, error) {
	text := string(answer)
	if strings.Contains(text, q.marker) {
		text = q.rewrite(text)
	}
	_, err := os.Stdout.WriteString(text)
	return len(answer), err
}

func replacing(old, new string) quirk {
	return quirk{old, func(answer string) string { return strings.Replace(answer, old, new, 1) }}
}

var (
	hexValue = regexp.MustCompile(`:"([0-9a-f]{2})+"`)
	features = regexp.MustCompile(`\["[a-z",]+"\]`)
)

var reserved []byte

var quirks = map[string]quirk{
	"same seed": {"", func(answer string) string { return answer }},
	"none":      {"", func(answer string) string { return answer }},
	"untidy": {"", func(answer string) string {
		answer = hexValue.ReplaceAllStringFunc(strings.TrimSpace(answer), strings.ToUpper)
		return "\ufeff\r\n\ufeff" + strings.Replace(`{"error":null,"state":null,"unknown":[1],`+answer[1:], ",}", "}", 1) + "\r\n\r\n"
	}},
	"exit":  {`"kind"`, func(string) string { os.Exit(7); return "" }},
	"hang":  {`"kind"`, func(string) string { time.Sleep(time.Hour); return "" }},
	"error": {`"kind"`, func(string) string { return `{"error":"index out of range"}` + "\n" }},
	"log":   {`"secret"`, func(answer string) string { return "making a key\n" + answer }},
	"twice": {`"secret"`, func(answer string) string { return answer + answer }},
	"long":  {`"secret"`, func(string) string { return strings.Repeat("a", maxLine+1<<17) }},
	"hoard": {`"secret"`, func(string) string {
		for hoard := [][]byte{}; ; time.Sleep(time.Millisecond) {
			hoard = append(hoard, bytes.Repeat([]byte{byte(len(hoard))}, 8<<20))
		}
	}},
	"reserve": {`"kind"`, func(answer string) string {
		if reserved == nil {
			reserved = make([]byte, 600<<20)
		}
		return answer
	}},
	"greedy": {`the wrong length`, func(answer string) string {
		reserved = make([]byte, 600<<20)
		return answer
	}},
	"no view":   replacing(`"view":`, `"veiw":`),
	"released":  {`"features"`, func(answer string) string { return features.ReplaceAllString(answer, `["replies","view","seeded"]`) }},
	"no seal":   replacing(`"seal",`, ""),
	"bad hex":   replacing(`"public":"`, `"public":"zz`),
	"missing":   replacing(`"next"`, `"nxet"`),
	"bad kind":  replacing(`"kind":"relay"`, `"kind":"forward"`),
	"huge size": replacing(`"message_size":320`, `"message_size":1e30`),
	"no size":   replacing(`"message_size":320`, `"message_size":"big"`),
	"protocol":  replacing(`"protocol":1`, `"protocol":2`),
}

// TestMain makes the test binary an adapter when it is given a quirk and a variant.
func TestMain(m *testing.M) {
	if len(os.Args) == 4 && os.Args[1] == "adapter" {
		fmt.Fprintln(os.Stderr, strings.Repeat("chatter\n", 1000)+"last words")
		s := schemetest.Quick(os.Args[3])
		if os.Args[2] == "same seed" { // each copy draws fresh values, and the same ones as every other
			s = ownCoins{s, seed.FromText("constant").Reader()}
		}
		if os.Args[2] == "amnesiac" {
			s = amnesiac{s, new(int)}
		}
		if err := Serve(s, os.Stdin, quirks[os.Args[2]]); err != nil {
			os.Exit(1)
		}
		return
	}
	testkit.Main(m)
}

type ownCoins struct {
	scheme.Scheme
	coins io.Reader
}

func (s ownCoins) Form(_ io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	return s.Scheme.Form(s.coins, o)
}

func TestCopiesThatDrawTheSameValuesAreFound(t *testing.T) {
	p := start(t, adapter("same seed", "hops=2"), time.Minute)
	report := check(t, p, games.Options{Adversary: "fresh-values", Trials: 1, Workers: 1})
	require.Len(t, report.Causes, 1)
	assert.Contains(t, report.Causes[0].Text, "a new copy of the program")
}

func adapter(quirk, variant string) []string { return []string{os.Args[0], "adapter", quirk, variant} }

func check(t *testing.T, s scheme.Scheme, o games.Options) *reports.Report {
	o.Seed = "wire"
	report, err := games.Check(t.Context(), s, o)
	require.NoError(t, err)
	return report
}

func start(t *testing.T, argv []string, timeout time.Duration) Program {
	p, err := Start(t.Context(), argv, timeout)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, p.Close()) })
	return p
}

func TestServeGivesTheSameCountsAsInProcess(t *testing.T) {
	variant := "payload=stream,padding=zero,reply=plain,mac=6,hops=2"
	remote := start(t, adapter("none", variant), time.Minute)
	for _, o := range []games.Options{
		{Game: "correctness"}, {Game: "tlu", Adversary: "mac-forge"}, {Game: "tlu", Adversary: "tagging"},
		{Game: "slu", Adversary: "reply-shape"}, {Game: "sti", Adversary: "zero-padding"}, {Game: "lu", Adversary: "tagging"},
	} {
		o.Trials, o.Epsilon, o.Workers = 60, 0.2, 3
		assert.Equal(t, check(t, schemetest.Quick(variant), o).Results, check(t, remote, o).Results, o.Game)
	}
	assert.LessOrEqual(t, remote.(interface{ size() int }).size(), 3, "one child a worker")
}

func (p *pool) size() int { return len(p.children) }

func TestUntidyAnswersJustWork(t *testing.T) {
	report := check(t, start(t, adapter("untidy", ""), time.Minute), games.Options{Game: "correctness", Trials: 50, Epsilon: 0.5})
	assert.Equal(t, reports.Bounded, report.Results[0].Verdict, report.Results[0].Reason)
}

func TestFaultsNameTheOperationAndTheCause(t *testing.T) {
	for quirk, want := range map[string]string{
		"exit":     "process: the program ended (exit status 7) without answering",
		"hang":     "process: no answer within 1s",
		"error":    "process: the program reports an error: index out of range",
		"log":      `keygen: adapter fault: "making a key" is not a JSON object on one line; logs belong on standard error`,
		"twice":    "keygen: adapter fault: the answer is followed by",
		"long":     "keygen: adapter fault: a line is longer than the limit of 32 MiB",
		"bad hex":  `keygen: adapter fault: the field "public" is not hex`,
		"missing":  `process: adapter fault: the field "next" is missing`,
		"bad kind": `process: adapter fault: the kind "forward" is none of`,
	} {
		t.Run(quirk, func(t *testing.T) {
			timeout := time.Minute
			if quirk == "hang" {
				timeout = time.Second
			}
			p := start(t, adapter(quirk, "hops=2"), timeout)
			result := check(t, p, games.Options{Game: "correctness", Trials: 1}).Results[0]
			// Only a crash or a hang says something about the format.
			said := result.Reason
			if slices.Contains([]string{"exit", "hang", "error"}, quirk) {
				require.Equal(t, reports.Broken, result.Verdict)
				said = result.Finding.Witness.Note
			} else {
				require.Equal(t, reports.Error, result.Verdict)
			}
			assert.Contains(t, said, want)
			if quirk != "error" { // the child lives on, so its log may lag
				assert.Contains(t, said, "last words")
			}
			assert.Less(t, len(said), 3000)
		})
	}
}

func TestStartRefusesABadProgram(t *testing.T) {
	for want, argv := range map[string][]string{
		"cannot start the program":                 {"no-such-program"},
		`"message_size" is 1e30, which is no plau`: adapter("huge size", ""),
		"which is not a number":                    adapter("no size", ""),
		"speaks protocol 2":                        adapter("protocol", ""),
		"needs a command":                          nil,
	} {
		_, err := Start(t.Context(), argv, time.Minute)
		assert.ErrorContains(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Start(ctx, adapter("none", ""), time.Minute)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestServeAnswersBadRequestsAndGoesOn(t *testing.T) {
	var out bytes.Buffer
	requests := "junk\n{}\n" + `{"op":"dance"}` + "\n" + `{"op":"keygen","seed":"00"}` + "\n\n" + `{"op":"describe"}`
	require.NoError(t, Serve(schemetest.Quick(""), strings.NewReader(requests), &out))
	answers := strings.Split(strings.TrimSpace(out.String()), "\n")
	require.Len(t, answers, 5)
	const offered = `["replies","view","seeded","seal","refusals","filter","restart"]`
	for i, want := range []string{"not a JSON object", "is missing", "unknown op", "the seed has 1 bytes", offered} {
		assert.Contains(t, answers[i], want)
	}
}

func FuzzAnswer(f *testing.F) {
	for _, line := range []string{
		`{"kind":"relay","next":"A1","packet":"00ff","view":null}`, `{"error":"x"}`, `{"name":"a1","public":"","secret":"\u00631"}`,
		`{"protocol":1,"name":"m","max_path":5,"receiver_size":0,"message_size":6,"header_size":2,` +
			`"features":["replies"],"fields":[{"name":"a","offset":0,"size":1}]}`,
	} {
		f.Add([]byte(line))
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		line, err := readLine(newLineReader(bytes.NewReader(input)))
		if err != nil {
			require.ErrorIs(t, err, io.EOF)
			return
		}
		for _, read := range []func(object){
			func(o object) { readDescription(o) }, func(o object) { readSecrets(o) },
			func(o object) { readRelay(o) }, func(o object) { readOutcome(o, true) },
		} {
			if _, err := readAnswer(line, read); err == nil {
				require.True(t, json.Valid(line))
			}
		}
	})
}

func FuzzRequest(f *testing.F) {
	zeros := strings.Repeat("00", 32)
	f.Add(`{"op":"keygen","seed":"` + zeros + `"}`)
	hop := `{"name":"` + zeros[:31] + `1","public":"00000004"}`
	f.Add(`{"op":"form","seed":"` + zeros + `","message":"01","receiver":"","path":[` + hop + `],"back":null}`)
	f.Add(`{"op":"process","relay":{"name":"a1","public":"b2","secret":"` + zeros + `"},"packet":"00ff","pending":["00"]}`)
	s := schemetest.Sphinx("group=toy,message=1,receiver=0")
	f.Fuzz(func(t *testing.T, requests string) {
		var out bytes.Buffer
		require.NoError(t, Serve(s, strings.NewReader(requests), &out))
		for answer := range bytes.Lines(out.Bytes()) {
			require.True(t, json.Valid(answer))
			require.False(t, bytes.HasPrefix(answer, []byte(`{"error":"panic`)), "%s", answer)
		}
	})
}
