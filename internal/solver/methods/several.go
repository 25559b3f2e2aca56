package methods

// This file reads the options for several objectives, and for several solutions.

import (
	"errors"
	"fmt"
	"math"

	"github.com/nadir-opt/nadir/internal/interp/directive"
)

// Several is what the options say of a model's objectives. Without On or Off, its suffixes decide.
type Several struct {
	On, Off bool
	// ByFirst has each weight count in the sense of the first objective, and not in its own.
	ByFirst bool
}

func (s *Several) take(name string, d directive.Directive) error {
	v, numeric := number(d.Text())
	switch {
	case name == "multiobj" && numeric && v >= 0:
		s.On, s.Off = v > 0, v == 0
	case name == "multiobj":
		return fmt.Errorf("%q is neither 0 nor 1", d.Text())
	case v == 1 || v == 2:
		s.ByFirst = v == 1
	default:
		return fmt.Errorf("%q is neither 1 nor 2", d.Text())
	}
	return nil
}

// Pool is what the options say of alternatives.
type Pool struct {
	Wanted bool
	// Count is 0 unless given.
	Count int
	// Share and Margin are the relative and the absolute gap, or nil.
	Share, Margin *float64
	// Stub begins the name of each solution.
	Stub string
}

func (p *Pool) take(name string, d directive.Directive) error {
	v, numeric := number(d.Text())
	switch {
	case name == "countsolutions" && numeric:
		p.Wanted = p.Wanted || v != 0
		return nil
	case d.Alone || d.Text() == "":
		return errors.New("it needs a value")
	case name == "solstub":
		p.Stub = d.Text()
	case name == "solutions" && numeric && v >= 1 && v == math.Trunc(v):
		p.Count = int(min(v, math.MaxInt32))
	case name == "solutions":
		return fmt.Errorf("%q is not a count of 1 or more", d.Text())
	case !numeric || v < 0:
		return fmt.Errorf("%q is not a number of 0 or more", d.Text())
	case name == "poolgap":
		p.Share = &v
	default:
		p.Margin = &v
	}
	p.Wanted = true
	return nil
}
