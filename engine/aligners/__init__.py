"""The alignment methods, one package each. `methods.py` lists them."""
