"""Numbers in, move order and exact times out. Internal to hoistsim: no name here is public."""
