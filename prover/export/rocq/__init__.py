"""A theorem as a Rocq file, so that another checker can confirm it."""

from .writer import can_write, write

__all__ = ["can_write", "write"]
