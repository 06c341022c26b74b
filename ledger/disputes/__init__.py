"""Claims against invoices: recording them, following them, and their evidence."""
