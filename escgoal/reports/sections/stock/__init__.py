"""The sections on one stock, which the memo and the report share."""
