package fault

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheSiteOfACrashIsItsInnermostFrame(t *testing.T) {
	const python = `Traceback (most recent call last):
  File "/app/adapter.py", line 90, in <module>
    main()
  File "/app/lib/mix.py", line 12, in peel
    return packet[40]
IndexError: index out of range`
	for want, trace := range map[string]string{
		"mix.go:41": `panic: runtime error: index out of range [3] with length 2

goroutine 1 [running]:
panic({0x4a1f20?, 0xc000018048?})
	/usr/local/go/src/runtime/panic.go:792 +0x132
main.peel(...)
	/home/a b/mix.go:41 +0x1d
main.main()
	/home/a b/main.go:9 +0x25

goroutine 7 [chan receive]:
main.wait()
	/home/a b/wait.go:3 +0x25
exit status 2`,
		"deep.go:5": `runtime: goroutine stack exceeds 1000000000-byte limit
fatal error: stack overflow

runtime stack:
runtime.throw({0x4806b5?, 0x0?})
	/usr/local/go/src/runtime/panic.go:1096 +0x48 fp=0x7ffd sp=0x7ffd pc=0x46a2a8

goroutine 1 gp=0xc000002380 m=0 mp=0x51a4c0 [running]:
main.peel(0x0?)
	C:/src/deep.go:5 +0x30 fp=0xc020160388 sp=0xc020160380 pc=0x46f8f0`,
		"packet.rs:77": "\nthread 'main' (12) panicked at src/packet.rs:77:21:\nrange end index 9 out of range",
		"old.rs:8":     `thread 'main' panicked at 'index out of bounds: the len is 3', src\old.rs:8:5`,
		"mix.py:12":    "warning: starting\n" + python,
		"ffi.py:7": python + `
Fatal Python error: Segmentation fault

Current thread 0x00007f (most recent call first):
  File "/app/ffi.py", line 7 in call
  File "/app/adapter.py", line 90 in <module>`,
		"peel.js:14": `node:internal/buffer:88
  throw new ERR_OUT_OF_RANGE();
  ^

RangeError [ERR_OUT_OF_RANGE]: The value of "offset" is out of range.
    at boundsError (node:internal/buffer:88:9)
    at Buffer.readUInt16BE (node:internal/buffer:333:5)
    at peel (/app/peel.js:14:17)
    at /app/main.js:3:1

Node.js v20.20.2`,
		"Header.java:31": `Exception in thread "main" java.lang.RuntimeException: wrapped
	at mix.Main.main(Main.java:9)
Caused by: java.lang.ArrayIndexOutOfBoundsException: 40
	at java.base/java.util.Arrays.copyOfRange(Arrays.java:4030)
	at mix.Header.parse(Header.java:31)
	... 1 more`,
		"stated.c:5": "bad length (at stated.c:5)",
		"":           "Segmentation fault",
	} {
		site, _ := Site(trace)
		assert.Equal(t, want, site, trace)
	}
}

func TestATraceGivesItsMessage(t *testing.T) {
	for want, trace := range map[string]string{
		"no room":             "a log\npanic: no room\n\ngoroutine 1 [running]:\nmain.f()\n\t/a.go:1 +0x1\n",
		"too short":           "thread 'main' panicked at a.rs:1:2:\ntoo short\nnote: run again",
		"ValueError: bad key": "Traceback (most recent call last):\n  File \"a.py\", line 1, in f\n    g()\nValueError: bad key\n",
		"TypeError: no key":   "a.js:1\n\nTypeError: no key\n    at f (/a.js:1:2)\n",
		"bad length":          "bad length (at a.c:5)",
	} {
		_, message := Site(trace)
		assert.Equal(t, want, message)
	}
}
