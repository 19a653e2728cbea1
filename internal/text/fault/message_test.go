package fault

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAMessageLosesItsBytesAndKeepsItsWords(t *testing.T) {
	for message, want := range map[string]string{
		`DecodeError('utf-N', b'\xcN"\'a', N, 'bad start')`: `DecodeError('utf-N', B, N, 'bad start')`,
		`ExtraData(b"it's", b'')`:                           `ExtraData(B, B)`,
		`cut short: b'\xff\x`:                               `cut short: B`,
		`unknown relay "a\xffb" in "path"`:                  `unknown relay B in "path"`,
		`bad key [N, N, N] or [N N], at [N]`:                `bad key B or B, at [N]`,
		`bad key <Buffer ab N cd>`:                          `bad key B`,
		`KeyError: 'job' isn't there`:                       `KeyError: 'job' isn't there`,
	} {
		assert.Equal(t, want, Words(message))
	}
}
