"""The searches that end in a proof: five branch and bounds, and the enumeration of all sequences."""
