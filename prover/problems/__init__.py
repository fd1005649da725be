"""Problems for `prove` and `solve`: reading them and deciding them."""
