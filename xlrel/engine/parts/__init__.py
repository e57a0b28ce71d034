"""Makes sense of the lines of a bill of materials, whatever method then rates them."""
