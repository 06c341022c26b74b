"""From files to rows of cells: text, JSON, xls and xlsx."""
