"""How the files were read, for `escgoal check`: in words, and as a page that shows each sheet."""
