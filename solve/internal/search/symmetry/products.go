package symmetry

// This file fills a small group in, since each symmetry that is known draws bounds of its own.

import (
	"encoding/binary"
	"slices"
)

// Past so many symmetries, or moved columns, the products would cost more at each node than they bring.
const fewSymmetries, fewColumns = 128, 400

func (g *Group) addProducts() {
	var moved []int
	place := map[int32]int32{}
	for j, moves := range g.moves {
		if len(moves) > 0 {
			place[int32(j)], moved = int32(len(moved)), append(moved, j)
		}
	}
	if len(moved) > fewColumns || g.count >= fewSymmetries {
		return
	}
	identity := make([]int32, len(moved))
	for k := range identity {
		identity[k] = int32(k)
	}
	all, known := make([][]int32, g.count), map[string]bool{key(identity): true}
	for s := range all {
		all[s] = slices.Clone(identity)
	}
	for k, j := range moved {
		for _, m := range g.moves[j] {
			all[m.symmetry][k] = place[m.image]
		}
	}
	for _, images := range all {
		known[key(images)] = true
	}
	for found, next := all, 0; next < len(all); next++ {
		for _, factor := range found {
			product := make([]int32, len(moved))
			for k, image := range all[next] {
				product[k] = factor[image]
			}
			if name := key(product); !known[name] && g.count < fewSymmetries {
				known[name], all = true, append(all, product)
				g.addMoves(moved, product)
			}
		}
	}
}

func (g *Group) addMoves(moved []int, images []int32) {
	for k, image := range images {
		if int(image) != k {
			g.moves[moved[k]] = append(g.moves[moved[k]], move{g.count, int32(moved[image])})
		}
	}
	g.count++
}

func key(images []int32) string {
	var text []byte
	for _, image := range images {
		text = binary.AppendUvarint(text, uint64(image))
	}
	return string(text)
}
