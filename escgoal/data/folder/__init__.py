"""A review that is kept in a folder: the inputs that its escgoal.toml lists, and its earlier editions."""
