"""The constants of the searches for a plan. A slice of the exact search takes about a millisecond."""

# The rounds.

FIRST_SLICES, MOST_SLICES = 50, 1_500
# Up to this many loads, a proof may be quicker than looking for a cycle.
SHORT_LIST = 10
# Where no proof can end the search, it ends after so many rounds in a row without a better plan.
ROUNDS_IN_VAIN = 12
# Ways to make a plan's moves: past the first, zones are searched before the whole rail; past the second, no
# proof.
FEW_WAYS, PROVABLE_WAYS = 150, 900
# The overlaps of those zones, in moves.
EXACT_OVERLAPS = (1, 4)

# A list that repeats a mix.

# It counts as one with at least the first number of mixes, of at most the second number of parts.
LEAST_MIXES, MOST_IN_MIX = 2, 12
# The search for its cycle gets this share of the time, and at most so many seconds.
CYCLE_SHARE, CYCLE_SECONDS = 0.4, 30
# Of the ways to fill the line with that cycle, so many are replayed.
FILLINGS_REPLAYED = 2

# Loads in the line.

# Orders in which they are inserted, for each width of zones.
RESCUE_TRIES = 10
# Slices for each exact search, and those after which one that has saved every load stops gaining.
RESCUE_SLICES, RESCUE_PATIENCE = 4_000, 150
# The share of the time that the search for the least harm leaves to the waiting loads.
WAITING_SHARE = 0.25

# On a running line, the waiting loads are fitted in until so many rounds in a row gain nothing.
RUNNING_ROUNDS_IN_VAIN = 2
# Their earlier plan is put off by so many different times, with up to so many of its last loads moved up.
# The best few are checked.
DELAYS_TRIED, MOST_MOVED_UP, REJOININGS_CHECKED = 8, 4, 2
# After a stop, there are at most so many tries at saving a load, each of which also moves up to so many
# others.
RETHREADINGS, MOST_RUINED = 300, 6
# A load that cannot be saved may stay so many seconds longer than it would have, to make way for others.
MOST_OVERSTAY = 90
# With up to so many loads in the line, the exact search is asked too.
FEW_IN_LINE = 4
