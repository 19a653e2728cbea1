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
