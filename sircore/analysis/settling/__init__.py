"""Whether an orbit has settled, and on what. Samples are held as (cell, variable, sample)."""
