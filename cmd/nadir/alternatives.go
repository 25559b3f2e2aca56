package main

// This file holds the flags that ask for more than one solution.

import (
	"fmt"
	"math"
	"strconv"
)

type alternatives struct {
	Solutions positive `placeholder:"K" help:"List the K best points that differ in their integer variables, or without any, distinct local optima."`
	Within    *share   `placeholder:"G" help:"List the points that are worse than the best by at most this share of it; 0 lists all the best."`
}

// A positive is a count. Zero is none given.
type positive int

func (p *positive) UnmarshalText(text []byte) error {
	n, err := strconv.Atoi(string(text))
	if err != nil || n < 1 {
		return fmt.Errorf("%q is not a count of 1 or more", text)
	}
	*p = positive(n)
	return nil
}

type share float64

func (s *share) UnmarshalText(text []byte) error {
	v, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !(v >= 0) || math.IsInf(v, 1) {
		return fmt.Errorf("%q is not a share of 0 or more, such as 0.01 for one percent", text)
	}
	*s = share(v)
	return nil
}
