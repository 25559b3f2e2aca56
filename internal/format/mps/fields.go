package mps

// This file splits a line into its fields.

import (
	"math"
	"strconv"
	"strings"
)

// A field is a piece of the file, with its offset there.
type field struct {
	text   string
	offset int
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

func withoutLineEnd(line string) string {
	end := len(line)
	for end > 0 && (line[end-1] == '\n' || line[end-1] == '\r' || isBlank(line[end-1])) {
		end--
	}
	return line[:end]
}

func splitFree(line field, fields []field) []field {
	for at := 0; at < len(line.text); at++ {
		if isBlank(line.text[at]) {
			continue
		}
		start := at
		for at < len(line.text) && !isBlank(line.text[at]) {
			at++
		}
		if text := line.text[start:at]; text != "$" || len(fields) < 2 {
			fields = append(fields, field{text, line.offset + start})
		} else {
			break // the rest is a comment
		}
	}
	return fields
}

// splitFixed returns the fields that are not blank, or none if text lies between them.
func splitFixed(line field, fields []field) []field {
	end := 0
	for i, span := range [...][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}} {
		from, to := min(span[0], len(line.text)), min(span[1], len(line.text))
		if strings.TrimLeft(line.text[end:from], " ") != "" {
			return nil
		}
		end = to
		text := strings.TrimLeft(line.text[from:to], " ")
		if (i == 2 || i == 4) && strings.HasPrefix(text, "$") {
			return fields // the rest is a comment
		}
		if text != "" {
			fields = append(fields, field{strings.TrimRight(text, " "), line.offset + to - len(text)})
		}
	}
	if end < len(line.text) && line.text[end] != ' ' {
		return nil
	}
	return fields
}

// pastFixed returns what follows the last field of the fixed format, apart from
// a comment and the number of a punched card.
func pastFixed(line field) field {
	const fieldsEnd, cardNumber = 61, 72
	from, to := min(fieldsEnd, len(line.text)), min(cardNumber, len(line.text))
	text := strings.TrimLeft(line.text[from:to], " ")
	if strings.Contains(line.text[:to], " $") {
		return field{}
	}
	return field{text, line.offset + to - len(text)}
}

// parseNumber also takes Fortran's 1.5D+02.
func parseNumber(text string) (float64, bool) {
	if value, short := parseShort(text); short {
		return value, true
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		if at := strings.IndexAny(text, "dD"); at >= 0 {
			value, err = strconv.ParseFloat(text[:at]+"e"+text[at+1:], 64)
		}
	}
	return value, err == nil && !math.IsNaN(value)
}

// parseShort takes a plain decimal whose digits, and whose power of ten, are exact as numbers. Their quotient is then rightly rounded.
func parseShort(text string) (value float64, short bool) {
	const exactDigits = 15
	rest, negative := strings.CutPrefix(text, "-")
	whole, point := int64(0), -1
	for k := range len(rest) {
		if digit := rest[k] - '0'; digit <= 9 {
			whole = 10*whole + int64(digit)
		} else if rest[k] == '.' && point < 0 {
			point = k
		} else {
			return 0, false
		}
	}
	digits := len(rest)
	if value = float64(whole); point >= 0 {
		digits, value = digits-1, value/math.Pow10(digits-1-point)
	}
	if negative {
		value = -value
	}
	return value, digits > 0 && digits <= exactDigits
}
