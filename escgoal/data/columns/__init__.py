"""What a table's own headers and sums show of its columns. Recognising, reading and checking all rest on this."""
