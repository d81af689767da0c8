"""Finding certificates: of infeasibility, and that a list of postures is complete."""
