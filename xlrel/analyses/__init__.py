"""One module for each kind of sheet that xlrel writes or analyses."""
