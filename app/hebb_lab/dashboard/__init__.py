"""One visitor's dashboard: it takes actions and sends news, whatever hosts it."""
