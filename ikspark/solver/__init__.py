"""Rank recovery, restarts, proofs, branching, polish and motion."""
