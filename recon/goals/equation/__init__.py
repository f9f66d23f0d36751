"""A curve from a plane equation, which may be singular."""
