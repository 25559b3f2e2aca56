package sweep

// This file keeps a case's outcome as a line of the journal, and puts those lines in order as a table.

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/format/table"
	"github.com/nadir-opt/nadir/internal/format/wholefile"
	"github.com/nadir-opt/nadir/internal/solver/journal"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/solve"
)

// header names the input's columns, and then those of [encode].
func (r *run) header() []string {
	return slices.Concat(r.cases.names, []string{"status", "objective"}, r.Options.Reports, []string{"message"})
}

func encode(c nadir.Case) []byte {
	line := appendField(appendField(nil, string(c.Status)), c.Objective)
	for _, value := range c.Reports {
		line = appendField(line, value)
	}
	if c.Message != "" {
		line = strconv.AppendQuote(line, c.Message)
	}
	return line
}

// appendField writes a number, a quoted text or nothing, and then a tab.
func appendField(line []byte, value any) []byte {
	switch v := value.(type) {
	case float64:
		if !math.IsNaN(v) {
			line = strconv.AppendFloat(line, v, 'g', -1, 64)
		}
	case string:
		line = strconv.AppendQuote(line, v)
	case error:
		line = strconv.AppendQuote(append(line, '!'), v.Error())
	}
	return append(line, '\t')
}

func decode(to []table.Value, line string) []table.Value {
	for field := range strings.SplitSeq(line, "\t") {
		if text, err := strconv.Unquote(field); err == nil {
			to = append(to, textValue(text))
		} else {
			x, err := strconv.ParseFloat(field, 64)
			to = append(to, table.Value{Literal: lang.Literal{Number: x, IsNumber: true}, Missing: err != nil})
		}
	}
	return to
}

func textValue(text string) table.Value { return table.Value{Literal: lang.Literal{Text: text}} }

// eachResult passes on the rows of the output, below its header.
func (r *run) eachResult(ctx context.Context, take func(number int, row []table.Value) error) error {
	var row []table.Value
	return r.cases.each(ctx, func(number int, entries []table.Entry) error {
		line, err := r.journal.Text(number)
		if row = row[:0]; err != nil {
			return err
		}
		for i, e := range entries {
			// A label such as 1.10 is another one than 1.1.
			if e.IsNumber && !slices.Contains(r.cases.columns, i) && strings.HasSuffix(strings.ToLower(r.To), ".xlsx") && !table.SpeltPlainly(e.Value) {
				e.IsNumber = false
			}
			e.Missing = e.Missing || e.Fault != nil && e.Text == ""
			row = append(row, e.Value)
		}
		row = decode(row, line)
		return take(number, row)
	})
}

func (r *run) conclude(ctx context.Context, chart *chart, solved int, began time.Time) error {
	written, err := r.journal.Text(journal.Closing)
	if err != nil {
		return err
	}
	sum := summary{statuses: map[string]int{}}
	look := func(number int, row []table.Value) error {
		sum.add(number, row[len(r.cases.names)].Text, row[len(row)-1].Text)
		chart.add(row)
		return nil
	}
	current := written != "" && written == digestOfFile(r.To)
	if current {
		err = r.eachResult(ctx, look)
	} else {
		err = r.write(ctx, look)
	}
	if err != nil {
		fmt.Fprintf(r.Console.Err, "all %d cases are done, and kept in %s; run this again to write them\n", r.cases.count, r.folder())
		return err
	}
	switch out := r.Console.Out; {
	case current:
		fmt.Fprintf(out, "nothing to do: %s is complete, with %s\n", r.To, sum)
	case solved == 0:
		fmt.Fprintf(out, "nothing to solve: wrote %s from %s, with %s\n", r.To, r.folder(), sum)
	default:
		fmt.Fprintf(out, "wrote %s, with %s; ran %d in %.1f s\n", r.To, sum, solved, time.Since(began).Seconds())
	}
	if sum.fault != nil {
		r.Console.Caution(sum.fault)
	}
	if err := chart.write(); err != nil || sum.statuses[string(solve.Failed)] < sum.cases {
		return err
	}
	return ErrAllFailed
}

// ErrAllFailed follows results in which no case has an answer of any kind, and has been reported.
var ErrAllFailed = errors.New("every case has failed")

func (r *run) write(ctx context.Context, look func(int, []table.Value) error) error {
	var header []table.Value
	for _, name := range r.header() {
		header = append(header, table.Value{Literal: lang.Literal{Text: name}, Missing: name == ""})
	}
	digest := sha256.New()
	err := wholefile.Write(r.To, func(to io.Writer) error {
		return table.WriteStream(ctx, io.MultiWriter(to, digest), r.To, "sweep", func(put func([]table.Value) error) error {
			if err := put(header); err != nil {
				return err
			}
			return r.eachResult(ctx, func(number int, row []table.Value) error { return cmp.Or(look(number, row), put(row)) })
		})
	})
	if err == nil {
		_ = r.journal.Add(journal.Closing, []byte(short(digest))) // without it, the next run only writes the table again
	}
	return err
}

// digestOfFile is "" for one that cannot be read.
func digestOfFile(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }() // it was only read
	digest := sha256.New()
	if _, err := io.Copy(digest, file); err != nil {
		return ""
	}
	return short(digest)
}

type summary struct {
	cases    int
	statuses map[string]int
	fault    error // of the first case that failed, or lacks a report
}

func (s *summary) add(number int, status, message string) {
	s.cases++
	s.statuses[status]++
	if s.fault == nil && message != "" && (status == string(solve.Failed) || solve.Status(status).Solved()) {
		s.fault = fmt.Errorf("case %d is the first with a fault: %s", number+1, message)
	}
}

func (s summary) String() string {
	var parts []string
	commonest := func(a, b string) int { return cmp.Or(cmp.Compare(s.statuses[b], s.statuses[a]), cmp.Compare(b, a)) }
	for _, status := range slices.SortedFunc(maps.Keys(s.statuses), commonest) {
		parts = append(parts, fmt.Sprint(s.statuses[status], " ", status))
	}
	return fmt.Sprintf("%s (%s)", counted(s.cases, "case"), strings.Join(parts, ", "))
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
