"""CSV files and workbooks, as people save them, read into tables of years."""
