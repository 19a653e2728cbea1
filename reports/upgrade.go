package reports

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"example.com/sphinxgames/internal/text/fault"
)

// This file gives the reports of earlier releases what later ones hold as data. It
// is the only one that reads a report's sentences. They are frozen here as they were released.

var releasedNeeds = map[string]fault.Addition{
	"a view": fault.View, "a view of the whole routing block": fault.WholeView, "a view, with a drop too": fault.DropView,
	"a replay_tag": fault.ReplayTag, "seal": fault.Seal, "seal, or the feature seeded": fault.SealOrSeeded,
	"secrets": fault.Secrets, "secrets, with a drop too": fault.DropSecrets, "replies, if the format has them": fault.Replies,
	"a process that takes a secret which does not belong to the public key": fault.WrongSecret,
	"filter": fault.Filter, "failures, if the format has them": fault.Failures, "refusals": fault.Refusals,
	"the field alpha": fault.Alpha, "the field beta": fault.Beta, "min_message_size, if the format has them": fault.MessageLengths,
	"data_size, if the format has it": fault.HopData, "a smaller packet": fault.SmallerPacket,
}

func (u Untried) addition() fault.Addition {
	if u.Addition != "" {
		return fault.Addition(u.Addition)
	}
	return releasedNeeds[u.Needs]
}

var releasedSignatures = map[string]Code{
	"no secret needed": CodeNoSecretNeeded, "few keys": CodeFewKeys, "spent key": CodeSpentKey, "small group": CodeSmallGroup,
	"missing": CodeTagMissing, "shared": CodeTagShared, "unsolicited": CodeReplyUnsolicited, "spoiled copy": CodeFilterShutsOut,
	"one burst": CodeFilterOneBurst, "restart": CodeFilterRestart, "erased": CodeFilterErased, "changed copy": CodeFilterOtherBytes,
	"changed header": CodeFilterOtherHeader, "flooded": CodeFilterFlooded, "forgotten": CodeFilterForgets,
	"after a burst": CodeFilterAfterBurst, "again": CodeFilterAbsent,
}

// These start a signature, and the name of a key follows.
var releasedKeyFaults = map[string]Code{
	"public": CodeKeyPublic, "shows": CodeKeyShown, "overlaps": CodeKeyOverlap, "repeats": CodeKeyOverlap, "weak": CodeKeyWeak,
	"recurs": CodeKeyRecurs,
}

var releasedDisagreements = map[string]string{
	"the scheme drops it, and the peer accepts it": fault.PeerAccepts, "the scheme accepts it, and the peer drops it": fault.PeerDrops,
	"the two take it for different kinds of packet": fault.OtherKind, "the two read different next hops": fault.OtherNext,
	"the two read different data": fault.OtherData, "the two deliver different things": fault.OtherMessage,
	"the two send on different packets": fault.OtherPacket, "the two reply differently": fault.OtherReply,
	"in a failure": fault.OtherFailure,
}

var releasedKinds = map[string]Code{
	fault.Repeat: CodeRepeatedCoins, fault.Key: CodeKeysRelated, fault.Survives: CodeAlphaUnchanged, fault.Header: CodeHeaderUnchecked,
	fault.Payload: CodePayloadUnchecked, fault.Length: CodeLengthCrosses, fault.Replay: CodeTagChanges, fault.Forged: CodeFailureForged,
	fault.Lost: CodeLost, fault.Cut: CodeMisfitTaken, fault.Disagree: CodeDisagree, fault.Marked: CodeSendersDiffer, fault.Leak: CodeLeak,
}

var releasedSite = regexp.MustCompile(`^(peer: )?\(at (\S+:\d+)\)$`)

// upgraded gives a finding without a code the nearest one. The report keeps the finding as it was.
func upgraded(f Finding, of *Result) Finding {
	if f.Code != "" {
		return f
	}
	signature := f.Signature
	verb, key, _ := strings.Cut(signature, " ")
	f.Code, f.Signature = cmp.Or(releasedKinds[f.Kind], CodeAdversaryWins), ""
	switch isSymptom := len(of.Trials) == 2 && f.Kind != fault.Header && signature == ""; {
	case fault.IsCrash(f.Kind):
		return upgradedCrash(f, signature)
	case f.Kind == "":
		f.Signature = f.Text
	case f.Kind == fault.Cut:
		f.Signature = signature
	case f.Kind == fault.Disagree:
		f.Signature = releasedDisagreements[signature]
	case signature == "shared" && of.Game == "filter":
		f.Code = CodeFilterDropsFresh
	case releasedSignatures[signature] != "":
		f.Code = releasedSignatures[signature]
	case releasedKeyFaults[verb] != "":
		f.Code, f.Signature = releasedKeyFaults[verb], key
	case signature == "in a failure":
		f.Code = cmp.Or(map[string]Code{fault.Survives: CodeFailureLinkable, fault.Leak: CodeFailureTells}[f.Kind], CodeFailureLost)
	case signature == "in the clear" && f.Kind == fault.Payload:
		f.Code = CodePayloadInClear
	case signature == "in the clear":
		f.Code = CodeHeaderInClear
	case f.Kind == fault.Header && f.Sporadic:
		f.Code = CodeMACShort
	case f.Kind == fault.Header:
		f.Part = fault.InHeader
	case strings.HasSuffix(f.Text, "but can still read the receiver"):
		f.Code = CodeReceiverReadable
	case isSymptom:
		f.Code = releasedSymptom(f)
	}
	return f
}

func releasedSymptom(f Finding) Code {
	switch {
	case f.Kind == fault.Payload:
		return CodeTagSurvives
	case f.Kind == fault.Length && f.Assumption == fault.Padding:
		return CodeLeakByLength
	case f.Kind != fault.Leak && f.Kind != fault.Survives:
		return f.Code
	case f.Bias && f.Assumption == fault.Padding:
		return CodeBiasInPadding
	case f.Bias:
		return CodeBias
	}
	placed := map[string]Code{fault.Padding: CodeLeakInPadding, fault.KEM: CodeLeakInKey, fault.PRG: CodeLeakInHeader,
		fault.PRP: CodeLeakInPayload}
	return cmp.Or(placed[f.Assumption], CodeLeak)
}

func upgradedCrash(f Finding, signature string) Finding {
	f.Code = map[string]Code{fault.Crash: CodeCrash, fault.Hang: CodeHang, fault.Memory: CodeMemory}[f.Kind]
	signature, atALength := strings.CutSuffix(signature, ", at a wrong length")
	signature, isPeers := strings.CutPrefix(signature, "peer: ")
	_, panicked, _ := strings.Cut(f.Text, "panic: ")
	if site := releasedSite.FindStringSubmatch(signature); site != nil {
		f.Site, signature = site[2], ""
		_, reported, _ := strings.Cut(f.Text, "the program reports an error: ")
		if said, _, found := strings.Cut(cmp.Or(panicked, reported), " (at "+f.Site); found {
			signature = said
		}
	}
	f.Signature = fault.Words(strings.TrimPrefix(strings.TrimPrefix(signature, "the program reports an error: "), "panic: "))
	shortened := f.Example != nil && len(f.Example.Packet) < len(f.Example.Original)
	switch {
	case strings.Contains(f.Text, ") without answering"):
		f.Code = CodeDeath
	case shortened && strings.HasPrefix(panicked, "runtime error:") && strings.Contains(panicked, "out of range"):
		f.Code = CodeOverrun
	}
	if atALength {
		f.Part = fault.InLength
	}
	if isPeers {
		f.Signature, f.Site = fault.OfPeer(f.Signature), fault.OfPeer(f.Site)
	}
	return f
}

// releasedAccepts reports whether the release that wrote one finding would have taken another for
// the same fault. It told fewer faults apart than a code does.
func releasedAccepts(then, now *sighting) bool {
	sameRow := now.of.Key == then.of.Key
	isSymptom := func(s *sighting) bool {
		return s.isSymptom() || s.released && len(s.of.Trials) == 2 && s.Kind != fault.Header && s.subject() == ""
	}
	switch {
	case then.Kind == "":
		return sameRow
	case then.Code.isCrash():
		// A death was known by its last line alone, and a hang by nothing.
		vague := then.Code == CodeDeath && now.Code == CodeDeath || then.Kind != fault.Crash
		return now.Kind == then.Kind && (vague || then.Site == now.Site && then.Site != "" ||
			then.Site == "" && then.Signature == now.Signature)
	case then.Code == CodeFailureLinkable || then.Code == CodeFailureTells || then.Code == CodeSmallGroup:
		return now.Code == then.Code
	case isSymptom(then) || isSymptom(now):
		return sameRow && isSymptom(then) && (isSymptom(now) || now.Kind == then.Kind) ||
			now.assumption() == then.assumption() && now.assumption() != fault.Unknown
	case now.Kind != then.Kind:
		return false
	case now.Kind == fault.Header:
		return now.Sporadic || then.Sporadic || len(now.Spots) == 0 || len(then.Spots) == 0 || now.span().reaches(then.span(), fieldReach)
	}
	coarse := []string{fault.Repeat, fault.Payload, fault.Length, fault.Lost, fault.Survives, fault.Leak}
	return slices.Contains(coarse, now.Kind) || now.Code == then.Code && (now.Signature == then.Signature || then.Signature == "")
}

// judgeAsReleased is judge for a baseline of an earlier release. That played no diagnosis, may
// have seen only the effects of a fault, and searched no fault to its full extent.
func (m matcher) judgeAsReleased(root *group, rows map[Key]Result) CauseChange {
	all := root.withEffects()
	known := slices.ContainsFunc(all, func(s sighting) bool { return len(m.accepted(s)) > 0 })
	switch {
	case !known && root.isUnasked():
		return CauseChange{Status: statusUnasked}
	case !known && !m.explains(root.Finding):
		return CauseChange{Status: statusNew}
	}
	// Rows that the baseline does not have are left out, if the cause has others.
	isOld := func(s sighting) bool { _, had := rows[s.of.Key]; return had }
	hasOld := slices.ContainsFunc(all, isOld)
	all = slices.DeleteFunc(all, func(s sighting) bool {
		byChance := s.Sporadic && s.Code != root.Code || (s.Sporadic || s.Rare) && len(m.accepted(s)) > 0
		return s.Diagnosis || s.isSymptom() || byChance || hasOld && !isOld(s)
	})
	return m.spread(root, all)
}

// isUnasked reports whether only a diagnosis shows a fault.
func (g *group) isUnasked() bool {
	return !slices.ContainsFunc(g.withEffects(), func(s sighting) bool { return !s.Diagnosis })
}

// hasCauses reports whether a baseline's findings say enough to be told apart.
func (r *Report) hasCauses() bool {
	vague := func(s sighting) bool { return s.Kind == "" && s.Assumption == "" && !r.Settings.Audited }
	return r.accepts != nil || !slices.ContainsFunc(r.sightings(), vague)
}

// releasedIDs returns what finds the identifier that an earlier release gave to a cause, if one did.
func (r *Report) releasedIDs() func(*group) string {
	ids := map[string]string{}
	for _, c := range r.Causes {
		ids[c.Text] = cmp.Or(ids[c.Text], c.ID)
	}
	return func(g *group) string {
		for _, s := range g.withEffects() {
			if s.released && ids[s.Text] != "" {
				return ids[s.Text]
			}
		}
		return ""
	}
}
