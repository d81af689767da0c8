"""The paper's experiments: their scenes, its results, and a panel that runs them again."""
