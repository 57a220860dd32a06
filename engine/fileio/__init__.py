"""Reading text and writing files safely, whatever their format."""
