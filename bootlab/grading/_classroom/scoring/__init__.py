"""From one student's uploads to their result."""
