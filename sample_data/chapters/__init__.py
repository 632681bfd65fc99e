"""The story of the demo library. Each module has `play(stage)`; they run in the order of their names."""
