package lab

import (
	"cmp"
	"errors"
	"regexp"
	"strings"

	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

// Crash returns the finding for a failure of the scheme's code. It is the same
// whichever attack came upon it.
func Crash(err error) reports.Finding {
	said := plain.FirstLine(err)
	f := reports.Finding{
		Kind: fault.Crash, Text: "the implementation fails, where it should drop or refuse (" + said + ")", Signature: signature(err),
		Fix: "check every length before slicing, and turn each decoding error into a drop or a refusal",
	}
	switch {
	case trial.IsHang(err):
		f.Kind, f.Text = fault.Hang, "the implementation hangs ("+said+")"
		f.Fix = "bound every loop and every read by the size of the packet"
	case errors.Is(err, trial.ErrMemory):
		f.Kind, f.Text = fault.Memory, "the implementation's memory runs away ("+said+")"
		f.Fix = "check each length against what is left of the packet before allocating for it"
	}
	return f
}

var (
	numbers = regexp.MustCompile(`\b(0x)?[0-9a-f]*[0-9][0-9a-f]*\b`)
	site    = regexp.MustCompile(`\(at \S+:\d+\)$`)
)

// signature is equal for failures at one place in the code, whatever their input.
func signature(err error) string {
	whose := ""
	if failure, ok := errors.AsType[*trial.SchemeError](err); ok {
		if err = failure.Err; failure.Peer {
			whose = "peer: "
		}
	}
	lines := strings.Split(err.Error(), "\n")
	said := lines[0]
	if fault.IsDeath(said) { // only its last words tell one death from another
		said = strings.TrimSpace(lines[len(lines)-1])
	}
	return whose + cmp.Or(site.FindString(said), fault.WithoutBytes(numbers.ReplaceAllString(said, "N")))
}
