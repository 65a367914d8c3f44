"""What a room full of students needs: the address and QR code by which they join."""
