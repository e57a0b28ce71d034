"""Life profiles: typed in phases, built from a schedule, compared and merged."""
