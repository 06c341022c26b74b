"""From cells to values: dates, numbers, signs and names as people write them."""
