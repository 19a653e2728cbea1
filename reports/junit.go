package reports

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"example.com/sphinxgames/internal/text/plain"
)

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	// The schema of Jenkins's xUnit plugin allows this here, and not on the root.
	Skipped    int              `xml:"skipped,attr"`
	Properties *junitProperties `xml:"properties"`
	Cases      []junitCase      `xml:"testcase"`
}

type junitProperties struct {
	All []junitProperty `xml:"property"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name  string `xml:"name,attr"`
	Class string `xml:"classname,attr"`
	// Time is 0, since a report holds no times. Some CI systems need the attribute.
	Time    float64       `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func (c *junitCounts) count(test junitCase) {
	c.Tests++
	switch {
	case test.Failure != nil:
		c.Failures++
	case test.Error != nil:
		c.Errors++
	}
}

func (all *junitSuites) add(key Key, test junitCase) {
	game := plain.Line(key.Game)
	i := slices.IndexFunc(all.Suites, func(s junitSuite) bool { return s.Name == game })
	if i < 0 {
		i, all.Suites = len(all.Suites), append(all.Suites, junitSuite{Name: game})
	}
	test.Name, test.Class = plain.Line(key.String()+test.Name), "sphinxgames."+game
	all.Suites[i].Cases = append(all.Suites[i].Cases, test)
	all.Suites[i].count(test)
	all.count(test)
	if test.Skipped != nil {
		all.Suites[i].Skipped++
	}
}

func (r *Report) junit(b *bytes.Buffer) error {
	all := junitSuites{Name: "sphinxgames: " + plain.Line(r.Scheme.Name)}
	fails := r.failing()
	causes := r.junitCauses()
	for _, result := range r.Results {
		all.add(result.Key, r.junitCase(result, fails(result), causes[result.Key]))
	}
	if r.Baseline != nil {
		for _, change := range r.Baseline.Worse {
			if !slices.ContainsFunc(r.Results, func(result Result) bool { return result.Key == change.Key }) {
				all.add(change.Key, junitCase{Failure: &junitProblem{Message: plain.Line(change.What)}})
			}
		}
	}
	if r.ExitCode() != 0 && all.Failures+all.Errors == 0 { // as when nothing applies
		all.add(Key{Game: "verdict"}, junitCase{Error: &junitProblem{Message: plain.Line(r.Summary())}})
	}
	if opening := r.junitOpening(); len(opening) > 0 && len(all.Suites) > 0 {
		all.Suites[0].Properties = &junitProperties{opening}
	}
	b.WriteString(xml.Header)
	encoder := xml.NewEncoder(b)
	encoder.Indent("", "  ")
	if err := encoder.Encode(all); err != nil {
		return err
	}
	return b.WriteByte('\n')
}

// junitCauses tells each row's causes, for its own text. GitLab shows no properties.
func (r *Report) junitCauses() map[Key]string {
	texts, explained := map[Key]string{}, r.explainedCauses()
	for i, cause := range r.causes() {
		var text bytes.Buffer
		explained[i].text(&text)
		for _, key := range cause.Results {
			texts[key] += text.String() + "\n"
		}
	}
	return texts
}

// junitOpening holds the causes, what was not tried, and the baseline rows that
// were not compared. As test cases they would be counted.
func (r *Report) junitOpening() (properties []junitProperty) {
	for _, cause := range r.explainedCauses() {
		name := fmt.Sprint("cause ", cause.Number)
		properties = append(properties, junitProperty{name, plain.Line(cause.Title)})
		for _, d := range slices.Concat(cause.Details, cause.Example.inputs()) {
			properties = append(properties, junitProperty{name + ", " + d.Label, plain.Line(d.Text)})
		}
	}
	if lines := r.untriedLines(); len(lines) > 0 {
		properties = append(properties, junitProperty{"not tried", plain.Line(strings.Join(lines, "; "))})
	}
	if r.Baseline != nil {
		for _, change := range slices.Concat(r.Baseline.Corrected, r.Baseline.Unmatched) {
			properties = append(properties, junitProperty{"baseline: " + plain.Line(change.Key.String()), plain.Line(change.What)})
		}
	}
	return properties
}

func (r *Report) junitCase(result Result, fails bool, causes string) (test junitCase) {
	var text strings.Builder
	text.WriteString(causes)
	message := result.outcome()
	if result.measured() {
		message += fmt.Sprintf(": advantage %s in %s trials", result.estimate(), result.trials())
	} else {
		message += ": " + result.Reason
	}
	if result.Claim != "" {
		test.Name = " on " + result.Scheme
		fmt.Fprintf(&text, "claim: %s\nexpected: %s\n", result.Claim, result.Expected)
	}
	if control := result.control(); control != "" {
		fmt.Fprintf(&text, "control: %s\n", plain.Line(control))
	}
	for _, d := range result.details() {
		fmt.Fprintf(&text, "%s: %s\n", d.Label, plain.Block(d.Text, "  "))
	}
	problem := &junitProblem{plain.Line(message), plain.Block(text.String(), "")}
	switch {
	case fails:
		test.Failure = problem
	case r.isUnexplainedError(result) || result.Verdict == Inconclusive || result.Cut:
		test.Error = problem
	case result.Verdict == NotApplicable:
		test.Skipped = problem
	case result.Verdict != Bounded && r.Baseline != nil:
		test.Output = problem.Message + " (already in the baseline)\n" + problem.Text
	default:
		test.Output = problem.Message + "\n" + problem.Text
	}
	return test
}
