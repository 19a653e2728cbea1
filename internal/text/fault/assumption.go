package fault

// The assumptions of the proof that a fault can break. Reports store these strings.
const (
	Randomness  = "randomness"
	KEM         = "kem"
	MAC         = "mac"
	PRG         = "prg"
	PRP         = "prp"
	Padding     = "padding"
	NoReplay    = "replay"
	Correctness = "correctness"
	// None is for a fault outside the proof, and Unknown for one that cannot be placed.
	None    = "none"
	Unknown = "unknown"
)

// Step says where the paper's proof needs an assumption.
func Step(assumption string) string {
	return map[string]string{
		Randomness:  "every hop: each onion and reply block is formed from fresh, secret coins",
		KEM:         "the hops that rest on kem: each layer's keys must be secret, random and independent, and alpha as good as new",
		MAC:         "the hops that rest on mac: a relay must drop every header but the one that was sent",
		PRG:         "the hops that rest on prg: a header must look random to all but its relay",
		PRP:         "the hops that rest on prp: a payload must look random, and a change must destroy it and be noticed at the end",
		Padding:     "the hops that rest on padding: all that a relay need not read must look random, in packets of one length",
		NoReplay:    "the η-lists of every game: a relay answers each onion once, and takes only replies that it asked for",
		Correctness: "RSOR-Correctness, which every other property assumes: what FormOnion accepts must arrive",
		None:        "none: the proof assumes one algorithm for all, which always returns, the paper's network, and no failure onions",
		Unknown:     "not known: the game is lost, and no check of an assumption accounts for it",
	}[assumption]
}

// Advice is the usual way to mend a broken assumption.
func Advice(assumption string) string {
	return map[string]string{
		Randomness: "draw every session key, reply key and identifier anew, at full length, from the system's generator",
		KEM:        "derive every key, and the blinding factor, by hashing the shared secret with a label of its own",
		MAC:        "accept one encoding of each header, and have the MAC cover all of it",
		PRG:        "encrypt the whole routing block at every hop, with a keystream from that hop's key",
		PRP:        "encrypt the payload with a wide-block cipher such as LIONESS, and check it at the exit and at the sender",
		Padding:    "fill unused bytes with fresh randomness, and use no keystream twice",
		Unknown:    "the cause cannot be told from here: see what the format puts in these bytes, and play -game assumptions",
	}[assumption]
}

// The signatures of findings that account for others, or that others account for.
const (
	// KeysWithoutSecret is a relay that peels a packet without its secret key.
	KeysWithoutSecret = "no secret needed"
	// InTheClear is a payload or a routing block that a link shows as it is.
	InTheClear = "in the clear"
	// Spent is a key that a relay sends on, though no later one reads it.
	Spent = "spent key"
	// FewKeys is keys that repeat though the sender's values do not.
	FewKeys = "few keys"
	// SharedTag is two onions with one replay tag.
	SharedTag = "shared"
	// InFailure is a fault in a failure onion, and not in the onion that failed.
	InFailure = "in a failure"
	// ChangedHeader is a replay filter that passes a copy whose header was changed.
	ChangedHeader = "changed header"
)

// The endings of two texts by which other findings are accounted for. A signature would
// change the IDs of their causes, which baselines hold.
const (
	HeaderSentOn     = "a part of the header that it sends on"
	ReceiverReadable = "the exit drops the changed payload, but can still read the receiver"
)
