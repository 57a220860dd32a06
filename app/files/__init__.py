"""The files that the editor keeps for itself: settings, the list of recent files, and recovery copies."""
