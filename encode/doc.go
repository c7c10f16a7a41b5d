// Package encode turns questions about a Z-grammar into Presburger constraints,
// and solutions of those back into counts of productions.
//
// [Reduce] writes the paper's whole reduction as one self-contained system, with
// proven bounds on all its variables. [Relax] writes the much smaller system
// that is left after the exact linear passes. Neither calls a solver, and the
// same input always gives the same system. docs/internals/encoding.md has the constraints
// and the proofs of the bounds.
package encode
