"""Gets the library onto a board. See docs/installing.md."""
