"""The first format: a row a frame, and no checksum on anything else. It is read and resumed, but never begun."""
