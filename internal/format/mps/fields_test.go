package mps

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestShortNumbersAreReadAsTheLibraryReadsThem(t *testing.T) {
	const letters = "0123456789012345678900000.-"
	random, taken := rand.New(rand.NewPCG(1, 2)), 0
	for range 100_000 {
		text := make([]byte, random.IntN(22))
		for k := range text {
			text[k] = letters[random.IntN(len(letters))]
		}
		got, short := parseShort(string(text))
		if !short {
			continue
		}
		taken++
		if want, err := strconv.ParseFloat(string(text), 64); err != nil || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%q: got %v, want %v, %v", text, got, want, err)
		}
	}
	if taken < 10_000 {
		t.Errorf("only %d numbers were short", taken)
	}
}
