"""What a seller may and must offer, and the caps on its price."""
