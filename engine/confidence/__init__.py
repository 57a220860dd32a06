"""How far an alignment can be trusted, and where a pin would matter most."""
