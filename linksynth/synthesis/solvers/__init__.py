"""The solvers that give one template its dimensions: exact modules, and least squares."""
