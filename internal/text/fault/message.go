package fault

import "regexp"

// quotedBytes matches bytes as languages print them: a literal such as Python's, a
// quoted string with escapes, or a list of numbers that have become N.
var quotedBytes = regexp.MustCompile(
	`\bb'(?:[^'\\]|\\.)*'?|\bb"(?:[^"\\]|\\.)*"?|"[^"\\]*\\[xu](?:[^"\\]|\\.)*"|\[N(?:,? N)+\]|<Buffer[^>]*>`)

var numbers = regexp.MustCompile(`\b(0x)?[0-9a-f]*[0-9][0-9a-f]*\b`)

// Words takes out of a crash's message the numbers and the input that it quotes, which differ each time.
func Words(message string) string {
	return quotedBytes.ReplaceAllString(numbers.ReplaceAllString(message, "N"), "B")
}

// OfPeer marks the words or the site of a crash as those of the second implementation.
func OfPeer(subject string) string {
	if subject == "" {
		return ""
	}
	return "peer/" + subject
}
