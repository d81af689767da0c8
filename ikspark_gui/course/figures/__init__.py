"""The pictures that a learner can touch."""
