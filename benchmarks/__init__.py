"""termhub against real peers, on loopback. docs/performance.md has the method."""
