package reports

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
	"strings"
)

// wholeNumbers rewrites 877.0 and 8.77e2 as 877, since many tools save every
// number as a float. Data must be valid JSON, and keeps its lines.
func wholeNumbers(data []byte) []byte {
	var rewritten []byte
	decoder, copied := json.NewDecoder(bytes.NewReader(data)), 0
	decoder.UseNumber()
	for {
		token, err := decoder.Token()
		if err != nil {
			return append(rewritten, data[copied:]...)
		}
		number, _ := token.(json.Number)
		if !strings.ContainsAny(string(number), ".eE-") {
			continue
		}
		if value, err := number.Float64(); err == nil && value == math.Trunc(value) && math.Abs(value) <= maxTrials {
			end := int(decoder.InputOffset())
			rewritten = strconv.AppendInt(append(rewritten, data[copied:end-len(number)]...), int64(value), 10)
			copied = end
		}
	}
}
