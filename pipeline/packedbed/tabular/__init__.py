"""Tables: files as people save them, schemas, printed cells and units."""
