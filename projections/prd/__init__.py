"""Price responsive demand: load that promises to fall as prices rise (M18 3A, 9.4)."""
