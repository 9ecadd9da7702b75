"""Everything that guesses. Nothing found here is a fact until exact arithmetic has accepted it."""
