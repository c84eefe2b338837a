"""Numbers, maths, fonts and the room that words take."""
