"""All the postures of a pose: their list, its proof, their windings and the self-motion."""
