package lab

import (
	"encoding/hex"
	"errors"

	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

// Crash returns the finding for a failure of the scheme's code. It is the same
// whichever attack came upon it.
func Crash(err error) reports.Finding { return CrashIn("", err) }

// CrashIn is Crash for a known part of the input. That tells crashes apart if they have no site.
func CrashIn(part string, err error) reports.Finding {
	crash, code, what := trial.CrashOf(err), reports.CodeCrash, "the implementation fails, where it should drop or refuse"
	switch {
	case trial.IsHang(err):
		code, what = reports.CodeHang, "the implementation hangs"
	case errors.Is(err, trial.ErrMemory):
		code, what = reports.CodeMemory, "the implementation's memory runs away"
	case crash.Ended:
		code = reports.CodeDeath
	case crash.Overrun:
		code = reports.CodeOverrun
	}
	said := plain.FirstLine(err)
	if crash.Ended && crash.Site != "" {
		said += ", at " + crash.Site
	}
	f := code.Finding(what + " (" + said + ")")
	if f.Signature, f.Site = crash.Words, crash.Site; f.Site == "" {
		f.Part = part
	}
	if failure, known := errors.AsType[*trial.SchemeError](err); known {
		if f.Example = exampleOf(failure); f.Example != nil {
			f.Example.Answer = f.Text
			call := StoredCall{failure.Op, failure.Peer, failure.Choice, failure.Relay, failure.Input, failure.Pending}
			f.Stored = Stored{Call: &call}.JSON()
		}
	}
	return f
}

// WitnessOf writes a trial down for a report.
func WitnessOf(r trial.Record) *reports.Witness {
	w := &reports.Witness{Note: r.Note}
	for text, data := range r.Transcript.All() {
		w.Transcript = append(w.Transcript, reports.Event{Text: text, Data: hex.EncodeToString(data)})
	}
	return w
}
