"""What each HTML page shows. The markup is in templates/."""
