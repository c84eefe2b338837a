"""What a review copy carries so that it can be rerun, and the check of a rerun against it."""
