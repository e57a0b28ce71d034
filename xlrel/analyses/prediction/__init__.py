"""The reliability prediction of a parts list or a raw bill of materials."""
