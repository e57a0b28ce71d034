"""What the tests share: outside files, workbook builders and checks of a package."""
