"""From a relaxation that misses to a certificate."""
