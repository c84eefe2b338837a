"""An area's goals taken together: which change, which were reanalysed, and which deserve a closer look."""
