"""Finding finite countermodels, and making them small. Whatever is found here is judged by `logics/models/`."""
