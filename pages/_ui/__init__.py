"""What the pages share. Being a package, it is not listed as a page."""
