"""Times robust-crt beside its peers, and checks every contender's answers."""
