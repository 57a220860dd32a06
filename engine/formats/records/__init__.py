"""What every reader and writer shares: rows as plain text, the letters they may hold, and their names."""
