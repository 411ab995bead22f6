"""The rules of the line, stated from the manual for an outside solver. It imports only the model."""
