"""Worker processes read the files, fit the models and write the exports, so that none of it can stop the server."""
