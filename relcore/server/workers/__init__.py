"""Worker processes: they read files, fit models and write exports, so that none of that can bring the server down."""
