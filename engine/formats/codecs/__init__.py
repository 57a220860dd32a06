"""One module a file format, with its reader and, where there is one, its writer. `catalogue` lists them."""
