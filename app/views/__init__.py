"""The main views and the shared widgets. They paint snapshots and turn input into intents."""
