"""From a search's finding to an answer: exact times, what limits them, and what is in conflict."""
