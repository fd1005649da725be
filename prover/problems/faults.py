"""The kinds of refusal that an SZS status tells apart."""

from logics.errors import InputError


class IllFormed(InputError):
    """Text that the grammar does not derive."""


class Unsupported(InputError):
    """A part of TPTP that is beyond the prover, or beyond the calculus."""


class TooLarge(InputError):
    """A problem past one of the reader's limits."""
