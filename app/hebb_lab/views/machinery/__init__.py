"""What a view is, and how views become the scene that the browser plays."""
