package tree

// This file records what branching has brought.

import (
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// A mean is a running average.
type mean struct {
	sum   float64
	count int
}

func (m *mean) add(v float64) { m.sum, m.count = m.sum+v, m.count+1 }

func (m mean) or(unknown float64) float64 {
	if m.count == 0 {
		return unknown
	}
	return m.sum / float64(m.count)
}

// A measure is one of the effects of branching one way.
type measure uint8

const (
	unitGain    measure = iota // in objective, for a unit of distance: the pseudocost
	inferences                 // the bounds that follow
	deadEnds                   // 1 or 0
	shareClosed                // of the gap, by the splits of rules
	measures
)

type record [measures]mean

// A history has a record for each side of each of the problem's columns, so that it outlasts restarts.
type history struct {
	records []record
	overall record
	// news are the observations that a team has yet to hear of.
	news    []observation
	sharing bool
}

type observation struct {
	record  int32
	measure measure
	value   float64
}

func newHistory(n int) *history { return &history{records: make([]record, 2*n)} }

func (h *history) copyHistory() *history {
	return &history{records: slices.Clone(h.records), overall: h.overall}
}

func (h *history) record(o observation) {
	h.records[o.record][o.measure].add(o.value)
	h.overall[o.measure].add(o.value)
}

func (h *history) hear(other *history) {
	for _, o := range other.news {
		h.record(o)
	}
}

func (s *search) recordIndex(side domain.Side) int32 {
	return 2*s.origin[side.Column()] + int32(side&1)
}

func (s *search) recordOf(side domain.Side) *record { return &s.records[s.recordIndex(side)] }

func (s *search) note(b domain.Bound, m measure, value float64) {
	o := observation{s.recordIndex(b.Side), m, value}
	if s.record(o); s.sharing {
		s.news = append(s.news, o)
	}
}

func (s *search) noteGain(b domain.Bound, distance, gain float64) {
	s.note(b, unitGain, max(0, gain)/distance)
	s.note(b, deadEnds, 0)
}

func (s *search) noteDeadEnd(b domain.Bound) { s.note(b, deadEnds, 1) }

func (s *search) noteInferences(b domain.Bound, count int) { s.note(b, inferences, float64(count)) }
