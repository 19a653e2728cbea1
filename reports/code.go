package reports

// A Code says what sort of fault a finding shows. Its assumption and its advice follow from
// it. Codes keep their meaning in later releases, which may add more.
type Code string

// Faults in a layer's keys.
const (
	CodeNoSecretNeeded Code = "no-secret-needed" // a relay peels a layer without its secret key
	CodeFixedCoins     Code = "fixed-coins"      // a sender uses the same fresh value every time
	CodeRepeatedCoins  Code = "repeated-coins"   // what it draws repeats now and then
	CodeFewKeys        Code = "few-keys"         // keys repeat, though what the sender draws does not
	CodeKeyPublic      Code = "key-public"       // one key can be had without the relay's secret
	CodeKeyShown       Code = "key-shown"        // another party can read a key
	CodeKeyOverlap     Code = "key-overlap"      // keys share their bytes
	CodeKeyWeak        Code = "key-weak"         // a key has few random bits
	CodeKeyRecurs      Code = "key-recurs"       // two onions have a key in common
	CodeKeysRelated    Code = "keys-related"     // a related alpha gives the same keys
	CodeSmallGroup     Code = "small-group"      // logarithms are easy
	CodeBlindingPublic Code = "blinding-public"  // anyone can work out the next alpha
	CodeAlphaUnchanged Code = "alpha-unchanged"  // a relay does not blind alpha
	CodeSpentKey       Code = "spent-key"        // a relay sends on a key that no later one reads
)

// Faults in a header.
const (
	CodeHeaderNewTag    Code = "header-new-tag"   // a changed header is accepted, with a new replay tag
	CodeHeaderMarked    Code = "header-marked"    // it is accepted, and changes what the relay does
	CodeHeaderUnchecked Code = "header-unchecked" // it is accepted, and may be harmless or not
	CodeHeaderAlias     Code = "header-alias"     // it is accepted, with the very same tag and output
	CodeMACShort        Code = "mac-short"        // it is accepted for some onions only
	CodeMACLinear       Code = "mac-linear"       // changes to several places cancel in the MAC
	CodeHeaderForged    Code = "header-forged"    // it is accepted, and no search has said more
	CodeHeaderInClear   Code = "header-in-clear"  // a header shows later names, data or contents
	CodeHeaderSentOn    Code = "header-sent-on"   // a header shows a part of the next one
	CodeHeaderBlank     Code = "header-blank"     // some headers have zeros where others look random
)

// Faults in a payload, or in a packet's length.
const (
	CodePayloadInClear   Code = "payload-in-clear"
	CodePayloadMalleable Code = "payload-malleable" // a change stays in its place
	CodeMessageReadable  Code = "message-readable"  // the exit can read a changed message that it drops
	CodeReplyInClear     Code = "reply-in-clear"
	CodePayloadUnchecked Code = "payload-unchecked" // a changed payload is delivered
	CodeReplyUnchecked   Code = "reply-unchecked"   // a changed reply is delivered
	CodeReceiverReadable Code = "receiver-readable" // the exit can read the receiver of a changed payload
	CodeLengthCrosses    Code = "length-crosses"    // a relay passes on a changed length
)

// Faults in replay tags and replay filters.
const (
	CodeTagChanges        Code = "tag-changes" // a copy of an onion gets a new replay tag
	CodeTagMissing        Code = "tag-missing" // one role gives no replay tag
	CodeTagShared         Code = "tag-shared"  // two onions have one replay tag
	CodeReplyUnsolicited  Code = "reply-unsolicited"
	CodeFilterShutsOut    Code = "filter-shuts-out"    // a spoiled copy stops the real packet
	CodeFilterDropsFresh  Code = "filter-drops-fresh"  // an onion is dropped the first time
	CodeFilterOneBurst    Code = "filter-one-burst"    // two copies in one burst pass
	CodeFilterRestart     Code = "filter-restart"      // a copy passes after a restart
	CodeFilterErased      Code = "filter-erased"       // a copy passes after a spoiled one
	CodeFilterOtherHeader Code = "filter-other-header" // a copy with a changed header passes
	CodeFilterOtherBytes  Code = "filter-other-bytes"  // a copy that is changed elsewhere passes
	CodeFilterFlooded     Code = "filter-flooded"      // a copy passes after many dropped packets
	CodeFilterForgets     Code = "filter-forgets"      // a copy passes after other onions
	CodeFilterAfterBurst  Code = "filter-after-burst"  // a copy passes if it comes in a burst
	CodeFilterAbsent      Code = "filter-absent"       // a plain copy passes
)

// Failures of the scheme's code to return.
const (
	CodeMemory  Code = "memory"
	CodeHang    Code = "hang"
	CodeDeath   Code = "death"   // the program ends
	CodeOverrun Code = "overrun" // a bounds check of Go fails on a short packet
	CodeCrash   Code = "crash"   // any other panic or error
)

// What a game with two worlds shows. These are often effects of a fault above.
const (
	CodeLeakInKey     Code = "leak-in-key"
	CodeLeakInHeader  Code = "leak-in-header"
	CodeLeakInPayload Code = "leak-in-payload"
	CodeLeakInPadding Code = "leak-in-padding" // in bytes that a relay decrypts and does not use
	CodeLeakInBlock   Code = "leak-in-block"   // the same, in a payload
	CodeLeakInView    Code = "leak-in-view"    // in other bytes that a relay decrypts
	CodeLeakByLength  Code = "leak-by-length"
	CodeBiasInPadding Code = "bias-in-padding"
	CodeBias          Code = "bias"
	CodeLeak          Code = "leak" // it could not be placed
	CodeTagSurvives   Code = "tag-survives"
	CodeChangeShows   Code = "change-shows"
	CodeAdversaryWins Code = "adversary-wins" // nothing more is known, as of a user's own attack
)

// Faults in what arrives, in failure onions, and between two implementations.
const (
	CodeLost             Code = "lost"         // an honest onion does not arrive as it was sent
	CodeMisfitTaken      Code = "misfit-taken" // a sender takes input that does not fit
	CodeFailureLost      Code = "failure-lost"
	CodeFailureAltered   Code = "failure-altered"
	CodeFailureMisblamed Code = "failure-misblamed"
	CodeFailureForged    Code = "failure-forged"
	CodeFailureLinkable  Code = "failure-linkable"
	CodeFailureTells     Code = "failure-tells"
	CodeDisagree         Code = "disagree"
	CodeSendersDiffer    Code = "senders-differ"
)

// Wins that are no fault of the packet format.
const (
	CodeNymserver  Code = "nymserver"
	CodeDeployment Code = "deployment"   // the network breaks one of the paper's conditions
	CodeNeedsGapDH Code = "needs-gap-dh" // a reduction without a DDH oracle fails
	CodeFlawedGame Code = "flawed-game"  // the game's own rules are at fault
)
