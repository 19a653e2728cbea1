package adversaries

import (
	"bytes"
	"cmp"
	"crypto/subtle"
	"encoding/hex"
	"errors"
	"slices"

	"example.com/sphinxgames/adversaries/internal/assume"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A relay may fail at random, so a rare fault gets its packet this often.
const rareTries = 256

// resend is [lab.Adversary.Resend] for every attack, since they share their scans.
func resend(l *lab.Lab, f reports.Finding, stored lab.Stored) lab.Resent {
	if stored.Call != nil {
		return lab.Resent{Shows: sameCrash(f, tolerantly(l, func(k *lab.Kit) { repeatCall(k, stored.Call) }))}
	}
	x := cmp.Or(f.Example, new(reports.Example))
	original, err1 := hex.DecodeString(x.Original)
	changed, err2 := hex.DecodeString(x.Packet)
	if err := errors.Join(err1, err2); err != nil || len(original) == 0 || stored.Layer.Hop >= stored.Layer.Hops() {
		return lab.Resent{Misfit: "they are damaged"}
	}
	var at shape.Layer
	var loss *trial.Loss
	switch err := tolerantly(l, func(k *lab.Kit) { at, loss = shape.Restore(k, stored.Layer, original) }); {
	case sameCrash(f, err) != "":
		return lab.Resent{Shows: sameCrash(f, err)}
	case err != nil:
		return lab.Resent{Misfit: "given the unchanged packet, " + plain.FirstLine(err)}
	case loss != nil:
		return lab.Resent{Misfit: "given the unchanged packet, " + loss.Text}
	}
	judge, tries := judgeOf(l, f), 1
	if judge == nil {
		l.Skip("this release has no judge for stored packets of the code " + string(f.Code))
	} else if f.Rare || f.Sporadic {
		tries = rareTries
	}
	var shows string
	err := tolerantly(l, func(k *lab.Kit) {
		for try := 0; try < tries && shows == ""; try++ {
			if _, found := judge(k, at, changed); found != nil {
				shows = found.Text
			}
		}
	})
	if trial.IsSchemeFailure(err) { // whatever the fault was, a packet that now crashes a relay is not mended
		shows = lab.Crash(err).Text
	} else if err != nil {
		trial.Abort(err)
	}
	if shows == "" {
		shows = inOtherRoles(l, f, judge, sameChange(original, changed))
	}
	return lab.Resent{Shows: shows}
}

// tolerantly keeps what fails out of the run's ledger, since the packets may be of another format.
func tolerantly(l *lab.Lab, send func(*lab.Kit)) (err error) {
	ended := trial.Catch(func() {
		l.Own(1, func(_ int, k *lab.Kit) { k.Tolerating(func() { err = k.Attempt(func() { send(k) }) }) })
	})
	return cmp.Or(ended, err)
}

// sameCrash describes a failure of the scheme, if it is that of the finding. Its line may have moved.
func sameCrash(f reports.Finding, err error) string {
	if !trial.IsSchemeFailure(err) {
		return ""
	}
	if now := lab.Crash(err); now.Kind == f.Kind && (now.Signature == f.Signature || now.Site == f.Site && f.Site != "") {
		return now.Text
	}
	return ""
}

func repeatCall(k *lab.Kit, c *lab.StoredCall) {
	if c.Peer {
		k = k.Peer()
	}
	switch {
	case c.Choice != nil:
		k.Offer(lab.Challenge(*c.Choice))
	case c.Op == "reply":
		k.OfferReply(c.Relay, c.Packet, shape.Text.Reply(k.Kit))
	case c.Op == "secrets":
		k.Secrets(c.Relay, c.Packet, c.Pending...)
	default:
		k.Frugally(c.Packet, func() { k.Process(c.Relay, c.Packet, c.Pending...) })
	}
}

// judgeOf returns the judge that finds faults of this code.
func judgeOf(l *lab.Lab, f reports.Finding) probe.Judge {
	switch {
	case l.Game == game.Interop.Name:
		return judgeAnswers(l.Traits)
	case fault.IsCrash(f.Kind):
		return func(k *lab.Kit, at shape.Layer, packet []byte) (scheme.Outcome, *reports.Finding) {
			at.Finish(k, packet)
			return judgeSealed(k, at, packet)
		}
	case f.Kind == fault.Header:
		return probe.JudgeHeader
	}
	return map[reports.Code]probe.Judge{
		reports.CodePayloadUnchecked: probe.JudgePayload, reports.CodeReplyUnchecked: probe.JudgePayload,
		reports.CodeMessageReadable: probe.JudgePayload, reports.CodeReceiverReadable: probe.JudgePayload,
		reports.CodePayloadMalleable: assume.JudgeUndo, reports.CodeLengthCrosses: judgeMalformed(l.Traits),
		reports.CodeTagMissing: judgeSameOnion, reports.CodeTagChanges: judgeSameOnion, reports.CodeTagShared: judgeOtherOnion,
		reports.CodeReplyUnsolicited: assume.JudgeUnsolicited,
	}[f.Code]
}

// sameChange makes to any packet the change that led from one to another.
func sameChange(original, changed []byte) search.Change {
	if len(changed) != len(original) {
		return search.Resize(len(changed) - len(original))
	}
	difference := make([]byte, len(original))
	subtle.XORBytes(difference, original, changed)
	return search.Change{Apply: func(packet []byte) []byte {
		packet = bytes.Clone(packet)
		subtle.XORBytes(packet, packet, difference)
		return packet
	}}
}

// inOtherRoles finds a fault that has been mended in the role of its example only.
func inOtherRoles(l *lab.Lab, f reports.Finding, judge probe.Judge, c search.Change) (shows string) {
	for _, site := range shape.Smallest(l.Sizes) {
		if shows != "" || !slices.Contains(f.Roles, site.Place().Role()) {
			continue
		}
		err := tolerantly(l, func(k *lab.Kit) {
			at := site.Reach(k)
			if _, found := judge(k, at, c.Apply(at.Packet)); found != nil && found.Code == f.Code {
				shows = found.Text
			}
		})
		if shows = cmp.Or(shows, sameCrash(f, err)); shows != "" {
			shows = "at " + site.Place().Name() + ", " + shows
		}
	}
	return shows
}
