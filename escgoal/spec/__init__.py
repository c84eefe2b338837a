"""The stock file and the settings file: their keys, and how they are read and overridden."""
