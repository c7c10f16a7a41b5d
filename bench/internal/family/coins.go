package family

import (
	"fmt"
	"math"
	"slices"
)

// NoCoins asks to pay, with n ≥ 2 kinds of large coins, the largest sum that they cannot pay.
func NoCoins(n int) Model { return Model{fmt.Sprintf("no-coins-%d", n), Empty, payment(n, 0)} }

// Coins asks for one more than that sum.
func Coins(n int) Model { return Model{fmt.Sprintf("coins-%d", n), Nonempty, payment(n, 1)} }

// payment asks for a sum that exceeds the Frobenius number of n random coins by excess.
func payment(n, excess int) func(*writer) {
	return func(w *writer) {
		var coins []int
		gap, exists := 0, false
		for !exists {
			coins = w.distinct(n, 30_000, 149_999)
			slices.Sort(coins)
			gap, exists = frobenius(coins)
		}
		var loops []move
		for _, coin := range coins {
			loops = append(loops, move{letter: w.letter(), adds: tally{0: coin}})
		}
		w.runs(1, loops, 0, tally{0: gap + excess})
	}
}

// frobenius returns the largest sum that the coins cannot pay. There is none if they have a common divisor.
func frobenius(coins []int) (gap int, exists bool) {
	const never = math.MaxInt
	modulus := coins[0]
	least := slices.Repeat([]int{never}, modulus) // the least payable sum of each residue
	least[0] = 0
	for _, coin := range coins[1:] {
		// Adding the coin again and again improves residues until it meets one that is as good already.
		for _, sum := range least {
			for sum != never && sum+coin < least[(sum+coin)%modulus] {
				sum += coin
				least[sum%modulus] = sum
			}
		}
	}
	hardest := slices.Max(least)
	return hardest - modulus, hardest != never
}
