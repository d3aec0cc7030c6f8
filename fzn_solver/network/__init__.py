"""From a model to a constraint network on the engine."""
