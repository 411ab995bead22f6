"""What a text over a column means: its role, its unit and its product.

Start at `heading_of` in `heading.py`. `words.toml` gives each word a concept, and `roles.py` says which
concepts make which role. `stacked.py` joins two rows of headings, and `captions.py` finds units in titles.
"""
