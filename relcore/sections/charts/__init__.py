"""Charts in Altair. Fields have fixed names, so that a user's names only ever appear as data or as titles."""
