//go:build !linux

package main

const headroom = 0

func prepareHeap() *[]byte { return nil }
