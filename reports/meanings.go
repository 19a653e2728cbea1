package reports

import (
	"slices"

	"example.com/sphinxgames/internal/text/fault"
)

// A meaning is all that follows from a code.
type meaning struct {
	code             Code
	kind, assumption string
	advice           string
	// A fault of this code accounts for findings of the codes in explains, wherever they
	// are. It accounts for those in covers only if they lie within its own place.
	explains, covers []Code
	// skews has those that it accounts for only if they are rare, or a matter of frequency.
	skews []Code
	// obscures has those that cannot show while it is there.
	obscures []Code
	// reach, if above 0, tells faults of this code apart by their bytes: they are one
	// if fewer than so many bytes lie between them.
	reach int
	// symptom says that it shows what a fault costs in a game, and seldom which fault it is.
	symptom bool
	// vague says that it is what a search gives when it could not place a fault.
	vague bool
	// exact says that a search finds all its roles and bytes, so a baseline accepts it in those alone.
	exact bool
	// byView says that a search masks it in one role's view at a time, so a baseline accepts it in those roles alone.
	byView bool
}

// goesByRole leaves out a leak in a packet, which is found in one role and masked in all.
func (m *meaning) goesByRole() bool { return m.byView || m.exact && !m.symptom }

const (
	adviseDerivation = "derive each key from the shared secret with a hash and a label of its own, at its full length"
	adviseCoins      = "draw every session key, reply key and identifier anew, at full length, from the system's generator"
	adviseBlinding   = "blind alpha at each hop, with a factor derived from the shared secret"
	adviseWholeMAC   = "accept one encoding of each header, and have the MAC cover all of it"
	adviseKeystream  = "encrypt the whole routing block at every hop, with a keystream from that hop's key"
	adviseWideBlock  = "encrypt the payload with a wide-block cipher such as LIONESS, and check it at the exit and at the sender"
	advisePadding    = "fill unused bytes with fresh randomness, and use no keystream twice"
	adviseTag        = "derive the replay tag from the shared secret, in every role, and not from bytes of the packet"
	adviseFilterTag  = "have the filter store a tag that is derived from the shared secret, and not bytes of the packet"
	adviseChecks     = "check every length before slicing, and turn each decoding error into a drop or a refusal"
	adviseLooking    = "the cause cannot be told from here: see what the format puts in these bytes"

	// A MAC that skips a field may still notice a change to a few bytes within it.
	fieldReach, touching = 16, 1
)

var (
	changedHeaders = []Code{CodeHeaderNewTag, CodeHeaderMarked, CodeHeaderUnchecked, CodeHeaderAlias, CodeHeaderForged}
	ofAForgery     = []Code{CodeFilterOtherHeader, CodeChangeShows}
	anyLeak        = []Code{CodeBias, CodeLeak}
	ofOpenKeys     = []Code{CodeLeakInKey, CodeBias, CodeLeak}
	ofOpenHeaders  = []Code{
		CodeHeaderBlank, CodeLeakInHeader, CodeLeakInPadding, CodeLeakInBlock, CodeLeakInView, CodeBiasInPadding, CodeBias, CodeLeak,
	}
	ofAMark      = []Code{CodeTagSurvives, CodeChangeShows}
	ofABadCipher = []Code{
		CodePayloadMalleable, CodeMessageReadable, CodePayloadUnchecked, CodeReplyUnchecked, CodeReceiverReadable,
		CodeTagSurvives, CodeChangeShows,
	}
	// Keys, tags and keystreams repeat with the coins that they come from, and few keystreams are biased.
	ofFewKeys = []Code{
		CodeKeyWeak, CodeKeyRecurs, CodeTagShared, CodeFilterDropsFresh,
		CodeBiasInPadding, CodeBias, CodeLeak, CodeFailureForged,
	}
	inFailures = []Code{CodeFailureLinkable, CodeFailureTells}
	ofOneKey   = slices.Concat(ofFewKeys, inFailures,
		[]Code{CodeRepeatedCoins, CodeFewKeys, CodeLeakInKey, CodeLeakInHeader, CodeLeakInPayload, CodeLeakInView})
)

// meanings has the most serious first, and each code before all that it accounts for.
var meanings = []meaning{
	{code: CodeNoSecretNeeded, kind: fault.Key, assumption: fault.KEM, advice: adviseDerivation, explains: slices.Concat(
		ofOneKey, changedHeaders, []Code{
			CodeFixedCoins, CodeKeyPublic, CodeKeyShown, CodeKeyOverlap, CodeKeysRelated, CodeSmallGroup,
			CodeBlindingPublic, CodeAlphaUnchanged, CodeSpentKey, CodeMACShort, CodeMACLinear, CodeHeaderInClear, CodeHeaderSentOn,
			CodeHeaderBlank, CodePayloadInClear, CodeReplyInClear,
		})},
	{code: CodeFixedCoins, kind: fault.Repeat, assumption: fault.Randomness, advice: adviseCoins, explains: ofOneKey},
	{code: CodeRepeatedCoins, kind: fault.Repeat, assumption: fault.Randomness, advice: adviseCoins,
		explains: append([]Code{CodeFewKeys}, ofFewKeys...), skews: inFailures},
	{code: CodeFewKeys, kind: fault.Key, assumption: fault.KEM, advice: adviseDerivation, explains: ofFewKeys, skews: inFailures},
	{code: CodeKeyPublic, kind: fault.Key, assumption: fault.KEM, advice: adviseDerivation,
		explains: append([]Code{CodeKeysRelated, CodeAlphaUnchanged, CodeLeakInHeader, CodeLeakInPayload}, ofOpenKeys...),
		covers:   []Code{CodeKeyShown, CodeKeyOverlap, CodeKeyWeak, CodeKeyRecurs}},
	{code: CodeKeyShown, kind: fault.Key, assumption: fault.KEM, explains: anyLeak,
		covers: []Code{CodeKeyOverlap, CodeKeyWeak, CodeKeyRecurs},
		advice: "keep each relay's keys between it and the sender, out of every keystream; a replier needs one key, which no relay uses"},
	{code: CodeKeyOverlap, kind: fault.Key, assumption: fault.KEM, advice: adviseDerivation, explains: anyLeak,
		covers: []Code{CodeKeyWeak, CodeKeyRecurs}},
	{code: CodeKeyWeak, kind: fault.Key, assumption: fault.KEM, advice: adviseDerivation, explains: anyLeak, covers: []Code{CodeKeyRecurs}},
	{code: CodeKeyRecurs, kind: fault.Key, assumption: fault.KEM, advice: adviseDerivation, explains: anyLeak},
	{code: CodeKeysRelated, kind: fault.Key, assumption: fault.KEM,
		advice: "derive every key, and the blinding factor, by hashing the shared secret"},
	{code: CodeSmallGroup, kind: fault.Key, assumption: fault.KEM, advice: "use a group of about 256 bits, such as Ristretto255"},
	{code: CodeBlindingPublic, kind: fault.Survives, assumption: fault.KEM, advice: adviseBlinding, explains: ofOpenKeys},
	{code: CodeAlphaUnchanged, exact: true, kind: fault.Survives, assumption: fault.KEM, advice: adviseBlinding, explains: ofOpenKeys},
	{code: CodeSpentKey, kind: fault.Survives, assumption: fault.PRG,
		explains: append([]Code{CodeHeaderSentOn, CodeLeakInHeader}, ofOpenKeys...),
		advice:   "have each relay remove the part of the header that it has used, before it sends the packet on"},

	{code: CodeHeaderNewTag, exact: true, kind: fault.Header, assumption: fault.MAC, reach: fieldReach, explains: ofAForgery,
		covers: changedHeaders[1:],
		advice: adviseWholeMAC + "; and derive the replay tag from the shared secret"},
	{code: CodeHeaderMarked, exact: true, kind: fault.Header, assumption: fault.MAC, reach: fieldReach, explains: ofAForgery,
		covers: changedHeaders[2:],
		advice: adviseWholeMAC},
	{code: CodeHeaderUnchecked, exact: true, kind: fault.Header, assumption: fault.MAC, reach: fieldReach, explains: ofAForgery,
		covers: changedHeaders[3:], advice: adviseWholeMAC},
	{code: CodeHeaderAlias, exact: true, kind: fault.Header, assumption: fault.MAC, reach: fieldReach, explains: ofAForgery,
		covers: changedHeaders[4:],
		advice: adviseWholeMAC},
	{code: CodeMACShort, kind: fault.Header, assumption: fault.MAC,
		explains: append([]Code{CodeMACLinear, CodeHeaderForged}, ofAForgery...),
		advice:   "use a MAC of at least 128 bits over all of the header, and compare all of it"},
	{code: CodeMACLinear, kind: fault.Header, assumption: fault.MAC, explains: append([]Code{CodeHeaderForged}, ofAForgery...),
		advice: "use a cryptographic MAC, such as HMAC, over the whole header in its order"},
	{code: CodeHeaderForged, vague: true, kind: fault.Header, assumption: fault.MAC, advice: adviseWholeMAC, explains: ofAForgery},
	{code: CodeHeaderInClear, kind: fault.Leak, assumption: fault.PRG, advice: adviseKeystream,
		explains: append([]Code{CodeHeaderSentOn}, ofOpenHeaders...)},
	{code: CodeHeaderSentOn, kind: fault.Leak, assumption: fault.PRG, advice: adviseKeystream, explains: ofOpenHeaders},
	{code: CodeHeaderBlank, kind: fault.Leak, assumption: fault.Padding, advice: advisePadding, explains: ofOpenHeaders[1:]},

	{code: CodePayloadInClear, kind: fault.Payload, assumption: fault.PRP, advice: adviseWideBlock,
		explains: slices.Concat(ofABadCipher, anyLeak, []Code{CodeReplyInClear, CodeLeakInPayload})},
	{code: CodePayloadMalleable, kind: fault.Payload, assumption: fault.PRP, advice: adviseWideBlock, explains: ofABadCipher[1:]},
	{code: CodeMessageReadable, kind: fault.Payload, assumption: fault.PRP, advice: adviseWideBlock, explains: ofABadCipher[2:]},
	{code: CodeReplyInClear, kind: fault.Payload, assumption: fault.PRP,
		explains: slices.Concat(anyLeak, []Code{CodeReplyUnchecked, CodeLeakInPayload, CodeChangeShows}),
		advice:   "have the exit encrypt a reply with a wide-block cipher, under a key from the reply block"},
	{code: CodePayloadUnchecked, exact: true, kind: fault.Payload, assumption: fault.PRP,
		explains: append([]Code{CodeReplyUnchecked}, ofAMark...),
		advice:   "make every byte of the payload count in the check at the end of its path, and drop a payload that fails it"},
	{code: CodeReplyUnchecked, exact: true, kind: fault.Payload, assumption: fault.PRP, explains: []Code{CodeChangeShows},
		advice: "have the sender check all of a reply's payload, and drop a reply that fails the check"},
	{code: CodeReceiverReadable, kind: fault.Payload, assumption: fault.PRP, explains: ofAMark,
		advice: "put the receiver inside the payload, where a change to the payload destroys it too"},
	{code: CodeLengthCrosses, exact: true, kind: fault.Length, assumption: fault.PRP, advice: "drop every packet of the wrong length",
		explains: []Code{CodeChangeShows}},

	{code: CodeTagChanges, kind: fault.Replay, assumption: fault.NoReplay, advice: adviseTag, explains: []Code{CodeFilterOtherBytes}},
	{code: CodeTagMissing, exact: true, kind: fault.Replay, assumption: fault.NoReplay, advice: adviseTag},
	{code: CodeTagShared, kind: fault.Replay, assumption: fault.NoReplay, advice: adviseTag, explains: []Code{CodeFilterDropsFresh}},
	{code: CodeReplyUnsolicited, kind: fault.Replay, assumption: fault.NoReplay,
		advice: "keep an identifier for each reply block, and drop a reply whose identifier is not awaited"},
	inFilter(CodeFilterShutsOut, "store a packet's tag only after its MAC has been checked"),
	{code: CodeFilterDropsFresh, kind: fault.Replay, assumption: fault.NoReplay, obscures: []Code{CodeFilterForgets},
		advice: "store more of each tag, or make the filter larger; if it drops some by design, state how many with filter_drop_rate"},
	inFilter(CodeFilterOneBurst, "check and store each tag in one atomic step, also against the rest of its batch"),
	inFilter(CodeFilterRestart,
		"save each tag before its packet is answered, and load all of them at the start; or change the key at every restart"),
	inFilter(CodeFilterErased, "drop what process drops, and let no dropped packet change the filter"),
	inFilter(CodeFilterOtherHeader, adviseFilterTag),
	inFilter(CodeFilterOtherBytes, adviseFilterTag),
	inFilter(CodeFilterFlooded, "let no replay or spoiled packet take up room in the filter, age it, or undo what it has stored"),
	inFilter(CodeFilterForgets, "keep every tag until the key is changed, or state the true filter_capacity and change the key by then"),
	inFilter(CodeFilterAfterBurst, "check and store the tags of a burst as those of single packets, even if the burst has a duplicate"),
	inFilter(CodeFilterAbsent, "store the tag of every packet that passes, in every role"),
	{code: CodeFailureForged, kind: fault.Forged, assumption: fault.None,
		advice: "have the failing hop MAC all of the failure, padding too, with a key from this onion; compare all of the MAC"},

	{code: CodeMemory, kind: fault.Memory, assumption: fault.None, covers: []Code{CodeMemory},
		advice: "check each length against what is left of the packet before allocating for it"},
	{code: CodeHang, kind: fault.Hang, assumption: fault.None, covers: []Code{CodeHang},
		advice: "bound every loop and every read by the size of the packet"},
	{code: CodeDeath, kind: fault.Crash, assumption: fault.None, advice: adviseChecks, covers: []Code{CodeDeath, CodeCrash}},
	{code: CodeOverrun, kind: fault.Crash, assumption: fault.None, explains: []Code{CodeOverrun}, covers: []Code{CodeCrash},
		advice: "drop a packet that is too short, before slicing it; one check of the length mends every such line"},
	{code: CodeCrash, kind: fault.Crash, assumption: fault.None, advice: adviseChecks, covers: []Code{CodeCrash}},

	{code: CodeLeakByLength, kind: fault.Length, assumption: fault.Padding, symptom: true, explains: anyLeak,
		advice: "give packets, replies and reply blocks one size; if a relay's position is public by design, declare the feature layered"},
	{code: CodeLeakInKey, kind: fault.Survives, assumption: fault.KEM, symptom: true, explains: anyLeak, advice: adviseBlinding},
	{code: CodeLeakInHeader, exact: true, kind: fault.Leak, assumption: fault.Unknown, symptom: true, explains: anyLeak, reach: touching,
		advice: adviseLooking},
	{code: CodeLeakInPayload, exact: true, kind: fault.Leak, assumption: fault.Unknown, symptom: true, explains: anyLeak, reach: touching,
		advice: adviseLooking},
	{code: CodeLeakInPadding, byView: true, kind: fault.Leak, assumption: fault.Padding, symptom: true, explains: anyLeak,
		covers: []Code{CodeBiasInPadding}, advice: advisePadding},
	{code: CodeLeakInBlock, byView: true, kind: fault.Leak, assumption: fault.Padding, symptom: true,
		explains: append([]Code{CodeLeakInBlock}, anyLeak...),
		covers:   []Code{CodeBiasInPadding},
		advice:   "give the reply block, and all else in the payload, one size whatever the paths are, and pad it with random bytes"},
	{code: CodeLeakInView, exact: true, byView: true, kind: fault.Leak, assumption: fault.Unknown, symptom: true, explains: anyLeak,
		reach: touching, advice: "tell a relay nothing that depends on the rest of the path, or on the sender"},
	{code: CodeBiasInPadding, kind: fault.Leak, assumption: fault.Padding, symptom: true, explains: anyLeak, advice: advisePadding},
	{code: CodeBias, vague: true, kind: fault.Leak, assumption: fault.Unknown, symptom: true, explains: anyLeak[1:], advice: adviseLooking},
	{code: CodeLeak, vague: true, kind: fault.Leak, assumption: fault.Unknown, symptom: true, advice: adviseLooking},
	{code: CodeTagSurvives, kind: fault.Payload, assumption: fault.Unknown, symptom: true, explains: ofAMark[1:],
		advice: "the cause cannot be told from here: see what a relay and the exit do with a changed payload"},
	{code: CodeChangeShows, vague: true, kind: fault.Survives, assumption: fault.Unknown, symptom: true,
		advice: "the cause cannot be told from here: see what a relay does with the changed packet"},
	{code: CodeFailureLinkable, kind: fault.Survives, assumption: fault.None,
		advice: "have every hop encrypt all of a failure, with a key from that onion's shared secret"},
	{code: CodeFailureTells, kind: fault.Leak, assumption: fault.None,
		advice: "give every failure one length, and encrypt all of it at every hop"},

	{code: CodeLost, kind: fault.Lost, assumption: fault.Correctness,
		advice: "form the example's onion and follow it hop by hop; a sender must refuse what the format cannot carry"},
	{code: CodeMisfitTaken, kind: fault.Cut, assumption: fault.Correctness,
		advice: "refuse input that does not fit, before forming anything"},
	{code: CodeFailureLost, kind: fault.Lost, assumption: fault.Correctness, explains: []Code{CodeFailureMisblamed},
		advice: "have the sender try every hop of its path, and read a message of any length that a relay may send"},
	{code: CodeFailureAltered, kind: fault.Lost, assumption: fault.Correctness,
		advice: "send the length of a failure's message with it, and keep every byte of the message"},
	{code: CodeFailureMisblamed, kind: fault.Lost, assumption: fault.Correctness,
		advice: "name the hop whose MAC fits, by its place on the path, and compare all of each MAC"},
	{code: CodeDisagree, kind: fault.Disagree, assumption: fault.None, reach: fieldReach, covers: []Code{CodeDisagree},
		advice: "settle what the format says of this input, and make both follow it; which side is right, this cannot tell"},
	{code: CodeSendersDiffer, kind: fault.Marked, assumption: fault.None, advice: "make both senders fill these bytes in the same way"},

	{code: CodeNymserver, assumption: fault.None, advice: "put the reply header in the forward payload, and do without the nymserver"},
	{code: CodeDeployment, assumption: fault.None, advice: "none in the format: the network must keep the paper's conditions"},
	{code: CodeNeedsGapDH, assumption: fault.None,
		advice: "none in the format: the proof needs a DDH oracle, and so the Gap Diffie-Hellman assumption"},
	{code: CodeFlawedGame, assumption: fault.None,
		advice: "none in the format: the rules of this game are at fault, and the default rules of tlu, slu and sti repair them"},
	{code: CodeAdversaryWins, assumption: fault.Unknown, symptom: true,
		advice: "the cause cannot be told from here: see the transcript, and play -game assumptions"},
}

func inFilter(code Code, advice string) meaning {
	return meaning{code: code, kind: fault.Replay, assumption: fault.NoReplay, advice: advice}
}

var ranks = func() map[Code]int {
	ranks := map[Code]int{}
	for i, m := range meanings {
		ranks[m.code] = i
	}
	return ranks
}()

// rank is lower for a more serious code. One of a later release counts as the last.
func (c Code) rank() int {
	if rank, known := ranks[c]; known {
		return rank
	}
	return len(meanings) - 1
}

func (c Code) meaning() *meaning { return &meanings[c.rank()] }

// Finding returns a finding of this code, with its kind, assumption and advice.
func (c Code) Finding(text string) Finding {
	m := c.meaning()
	return Finding{Code: c, Text: text, Kind: m.kind, Assumption: m.assumption, Fix: m.advice}
}

// MayExplain reports whether a fault of this code can be the reason for a finding of another.
func (c Code) MayExplain(effect Code) bool {
	m := c.meaning()
	return slices.Contains(m.explains, effect) || slices.Contains(m.covers, effect) || slices.Contains(m.skews, effect)
}
