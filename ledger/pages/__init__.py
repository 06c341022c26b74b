"""What the audit pack, the evidence of a dispute and the web view share: charts and style."""
