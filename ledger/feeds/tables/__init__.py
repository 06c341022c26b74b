"""From rows of cells to records: headers, totals and the shapes that tables take."""
