"""A flash worker around a function of the user's."""
