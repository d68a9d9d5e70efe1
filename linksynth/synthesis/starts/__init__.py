"""The designs from which least squares starts."""
