package sweep

// This file makes the cases of --vary: every combination, with the last param changing fastest.

import (
	"context"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/nadir-opt/nadir/internal/format/table"
	"github.com/nadir-opt/nadir/lang"
)

// mostCases keeps a slip of the finger from filling the memory with the journal's index.
const mostCases = 100_000_000

// A stretch is one value, or a range. That is exact in decimals, so that 0..1 by 0.1 holds 0.3 and ends at 1.
type stretch struct {
	single     table.Entry
	from, step *big.Rat
	count      int
}

type axis struct {
	stretches []stretch
	count     int
}

func (a axis) at(k int) (e table.Entry) {
	for _, s := range a.stretches {
		switch {
		case k >= s.count:
			k -= s.count
		case s.from == nil:
			return s.single
		default:
			x := new(big.Rat).SetInt64(int64(k))
			e.Number, _ = x.Add(s.from, x.Mul(x, s.step)).Float64()
			e.IsNumber = true
			return e
		}
	}
	return e
}

func combinations(flags []string, params catalogue) (*cases, error) {
	c, find, total, middle := &cases{close: func() {}}, params.finder(), 1, 0
	var axes []axis
	for i, flag := range flags {
		match := regexp.MustCompile(`(?s)^\s*([^=\[]+(?:\[(?:'[^']*'|"[^"]*"|[^\]])*\])?)\s*:?=(.*)$`).FindStringSubmatch(flag)
		if match == nil {
			return nil, fmt.Errorf("--vary needs NAME=VALUES, such as 'p=1..9 by 2' or p=1,2,5, not %q", flag)
		}
		column := strings.TrimSpace(match[1])
		name, subscripts := split(column)
		p, found := find(column)
		if !found {
			return nil, fmt.Errorf("cannot vary %s: the model has no such param%s", name, lang.Suggest(name, params.names))
		}
		a, err := parseAxis(match[2], p.Symbolic)
		if err != nil {
			return nil, fmt.Errorf("cannot vary %s: %w", column, err)
		} else if a.count > mostCases/total {
			return nil, fmt.Errorf("--vary makes more than %d cases", mostCases)
		}
		c.names, c.columns, c.params = append(c.names, column), append(c.columns, i), append(c.params, p.Name+subscripts)
		axes, total, middle = append(axes, a), total*a.count, middle*a.count+a.count/2
	}
	c.middle = func() int { return middle }
	c.rows = func(ctx context.Context, take func([]table.Entry) error) error {
		row := make([]table.Entry, len(axes))
		for number := range total {
			for i, rest := len(axes)-1, number; i >= 0; i, rest = i-1, rest/axes[i].count {
				if row[i] = axes[i].at(rest % axes[i].count); rest%axes[i].count != 0 {
					break // those before it are as they were
				}
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := take(row); err != nil {
				return err
			}
		}
		return nil
	}
	return c, nil
}

func parseAxis(list string, symbolic bool) (a axis, err error) {
	if list = strings.TrimSpace(list); strings.HasPrefix(list, "{") && strings.HasSuffix(list, "}") {
		list = list[1 : len(list)-1]
	}
	const number = `([-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d{1,3})?)`
	item := regexp.MustCompile(`^\s*('(?:[^']|'')*'|"(?:[^"]|"")*"|[^,'"\s][^,]*?)\s*(,|$)`)
	span := regexp.MustCompile(`^` + number + `\s*\.\.\s*` + number + `(?:\s*by\s*` + number + `)?$`)
	for more := true; more; {
		match := item.FindStringSubmatch(list)
		if match == nil {
			return a, fmt.Errorf("a value is missing, or a quote is not closed, at %q", list)
		}
		var s stretch
		if ends := span.FindStringSubmatch(match[1]); ends != nil {
			s, err = parseRange(ends)
		} else {
			s, err = parseSingle(match[1], symbolic)
		}
		if err != nil {
			return a, err
		}
		a.stretches, a.count = append(a.stretches, s), a.count+s.count
		list, more = list[len(match[0]):], match[2] != ""
	}
	return a, nil
}

func parseSingle(word string, symbolic bool) (stretch, error) {
	s := stretch{count: 1}
	x, err := strconv.ParseFloat(word, 64)
	switch quote := word[:1]; {
	case err == nil && (strings.Trim(word, "+-0123456789.eE") == "" || strings.TrimLeft(word, "+-") == "Infinity"):
		s.single.Number, s.single.IsNumber = x, true
	case !symbolic:
		return s, fmt.Errorf("%s is neither a number nor a range such as 1..9 by 2", word)
	case quote == "'" || quote == `"`:
		s.single.Text = strings.ReplaceAll(word[1:len(word)-1], quote+quote, quote)
	default:
		s.single.Text = word
	}
	return s, nil
}

// parseRange takes the range as written, then its ends and its step, which may be "".
func parseRange(parts []string) (stretch, error) {
	from, _ := new(big.Rat).SetString(parts[1])
	to, _ := new(big.Rat).SetString(parts[2])
	step, given := new(big.Rat).SetString(parts[3])
	if !given {
		step = big.NewRat(1, 1)
	} else if step.Sign() == 0 {
		return stretch{}, fmt.Errorf("the step of %s is 0", parts[0])
	}
	steps := to.Quo(to.Sub(to, from), step)
	if steps.Sign() < 0 {
		return stretch{}, fmt.Errorf("%s is empty; a range that falls needs a step such as by -1", parts[0])
	} else if steps.Cmp(big.NewRat(mostCases, 1)) >= 0 {
		return stretch{}, fmt.Errorf("%s has more than %d values", parts[0], mostCases)
	}
	return stretch{from: from, step: step, count: 1 + int(new(big.Int).Quo(steps.Num(), steps.Denom()).Int64())}, nil
}
