"""Lower bounds that need no search. Each is in ticks for one share of the mix, in a cycle of any size."""
