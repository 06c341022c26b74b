"""One module for each kind of page. Each gives the values that its template shows."""
