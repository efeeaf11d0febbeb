"""From jobs or looks to rates, to doubts about them, and to a verdict."""
